// What other languages and programs put into a date, brought to the few shapes that date-cell.ts reads.

const ENGLISH = "january february march april may june july august september october november december".split(
  " ",
);
const LANGUAGES = "de de-AT fr es it pt nl sv da nb fi pl cs sk hu ro el tr ru uk id".split(" ");

const MONTHS = new Map<string, number>([
  ...ENGLISH.flatMap((name, i) => [[name, i + 1] as const, [name.slice(0, 3), i + 1] as const]),
  ["sept", 9],
  // Windows's German.
  ["mrz", 3],
]);
let knowsOthers = false;

/** From 1. Other languages than English cost some time to load, so they wait until one is needed. */
export function monthNamed(written: string): number | undefined {
  const name = written.toLowerCase();
  if (!MONTHS.has(name) && !knowsOthers) learnOtherLanguages();
  return MONTHS.get(name);
}

function learnOtherLanguages(): void {
  knowsOthers = true;
  for (const language of LANGUAGES) {
    for (const style of ["long", "short"] as const) {
      const format = new Intl.DateTimeFormat(language, { day: "numeric", month: style, timeZone: "UTC" });
      const alone = new Intl.DateTimeFormat(language, { month: style, timeZone: "UTC" });
      for (let month = 0; month < 12; month++) {
        const date = Date.UTC(2001, month, 1);
        const inDate = format.formatToParts(date).find(({ type }) => type === "month")?.value ?? "";
        for (const name of [inDate, alone.format(date)])
          MONTHS.set(name.toLowerCase().replace(".", ""), month + 1);
      }
    }
  }
}

const BEFORE_NOON = "AM|上午|午前|오전|ÖÖ|π\\.μ\\.";
const AFTER_NOON = "PM|下午|午後|오후|ÖS|μ\\.μ\\.";
const LEADS_TO_TIME = "[-@àvоo]|at|um|om|às|a las?|alle(?: ore)?|kl\\.?|klo|la|в|στις|pukul";

const REWRITES: readonly (readonly [RegExp, string])[] = [
  [/^['[](.*)['\]]$/, "$1"],
  // asctime and `date` put the year last.
  [/^([a-z]{3} [a-z]{3} +\d\d?) ([\d:.]+)( [a-z]+)? (\d{4})$/i, "$1 $4 $2$3"],
  [/^((?:19|20)\d\d)(\d\d)(\d\d)(?![\d-])/, "$1-$2-$3"],
  [/^((?:19|20)\d\d)(\d\d)(\d\d)-?(?=\d{4})/, "$1-$2-$3T"],
  [/^([\d-]{10}[T _])(\d\d)(\d\d)(\d\d)(\d{3})(?!\d)/, "$1$2:$3:$4.$5"],
  [/^([\d-]{10}[T _])(\d\d)(\d\d)(\d\d)(?!\d)/, "$1$2:$3:$4"],
  [/^([\d-]{10}[T _])(\d\d)(\d\d)(?!\d)/, "$1$2:$3"],
  [/^(\d{4})[年년] ?(\d+)[月월] ?(\d+)[日일] ?/, "$1-$2-$3 "],
  // Korean has the year first here, and Croatian last.
  [/^(\d\d)\. (\d\d?)\. (\d\d?)\. /, "$1/$2/$3 "],
  [/^(\d+)\. ?(\d+)\. ?(\d+)\.?/, "$1.$2.$3"],
  [/(\d)(?:st|nd|rd|th)\b/, "$1"],
  [/ de /g, " "],
  [/(\d{4}) ?[гр]\./, "$1"],
  [new RegExp(`(\\d[,.]?) (?:${LEADS_TO_TIME}) (?=\\S*\\d|\\S+ \\d)`), "$1 "],
  [new RegExp(`(?:${BEFORE_NOON}) ?(\\d+:[\\d:.]+)|(\\d+:[\\d:.]+) ?(?:${BEFORE_NOON})`), " $1$2 AM"],
  [new RegExp(`(?:${AFTER_NOON}) ?(\\d+:[\\d:.]+)|(\\d+:[\\d:.]+) ?(?:${AFTER_NOON})`), " $1$2 PM"],
];

export function respelledDate(text: string): string {
  return REWRITES.reduce((date, [pattern, plain]) => date.replace(pattern, plain), text.normalize("NFKC"));
}
