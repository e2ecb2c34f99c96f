// The kinds of value in a scenario, each with an error message that says how to put it right.
import { z } from "zod";
import { DURATION_PATTERN, parseDuration } from "./input/duration.ts";
import { nearest } from "./input/spelling.ts";

/** Ten years and a month. Far beyond that, scenario times would lose their microseconds. */
const MAX_SECONDS = 3683 * 86_400;

export function suggest(word: unknown, candidates: readonly string[]): string {
  const guess = nearest(String(word), candidates);
  return guess ? `did you mean "${guess}"?` : `use one of ${candidates.join(", ")}`;
}

function expected(what: string) {
  return ({ input }: { input?: unknown }) =>
    input === undefined ? `is missing; it takes ${what}` : `must be ${what}, not ${JSON.stringify(input)}`;
}

/** A mapping with these keys and no others. */
export function section<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `is not a known key; ${suggest(issue.keys[0], Object.keys(shape))}`
        : expected("a mapping of keys to values")(issue),
  });
}

export function oneOf<const Values extends readonly [string, ...string[]]>(...values: Values) {
  return z.enum(values, {
    error: ({ input }) =>
      input === undefined
        ? `is missing; use one of ${values.join(", ")}`
        : `cannot be ${JSON.stringify(input)}; ${suggest(input, values)}`,
  });
}

type Variant = z.ZodObject<{ kind: z.ZodLiteral<string> }, z.core.$strict>;

/** Sections told apart by their `kind`. */
export function byKind<const Variants extends readonly [Variant, ...Variant[]]>(...variants: Variants) {
  const kinds = variants.map((variant) => variant.shape.kind.value);
  return z.discriminatedUnion("kind", variants, {
    error: ({ input }) => {
      if (typeof input !== "object" || input === null) return expected("a mapping with a kind")({ input });
      const { kind } = input as { kind?: unknown };
      if (kind !== undefined) return `cannot be ${JSON.stringify(kind)}; ${suggest(kind, kinds)}`;
      const misspelt = nearest("kind", Object.keys(input));
      return misspelt
        ? `is missing; is "${misspelt}" meant to be "kind"?`
        : `is missing; use one of ${kinds.join(", ")}`;
    },
  });
}

function durationError({ input }: { input?: unknown }): string {
  return /^\d+(\.\d+)?$/.test(String(input))
    ? `needs a unit: did you mean ${input}s? The units are ms, s, m and h`
    : expected("a duration such as 500ms, 2s, 30m or 1.5h")({ input });
}

/** Read as seconds. */
export const duration = z
  .string({ error: durationError })
  .regex(DURATION_PATTERN, { error: durationError })
  .transform((text) => parseDuration(text) ?? Number.NaN)
  .refine((seconds) => seconds <= MAX_SECONDS, "cannot be longer than ten years");

export const positiveDuration = duration.refine((seconds) => seconds >= 1e-6, "must be longer than 0s");

export function wholeNumber(least: number, most = 100_000_000) {
  const error = expected(`a whole number from ${least} to ${most}`);
  return z.int({ error }).min(least, { error }).max(most, { error });
}

export function numberBetween(least: number, most: number) {
  const error = expected(`a number from ${least} to ${most}`);
  return z.number({ error }).min(least, { error }).max(most, { error });
}

export const probability = numberBetween(0, 1);
export const flag = z.boolean({ error: expected("true or false") });
export const text = z.string({ error: expected("text") }).min(1, { error: expected("text") });

export function listOf<Item extends z.ZodType>(item: Item) {
  return z.array(item, { error: expected("a list") }).max(10_000);
}

/** Where a key has several forms and no message of its own, the problems are those of the form that was meant. */
export function ofMeantForm(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== "invalid_union" || issue.message !== "Invalid input") return [issue];
  const isOtherForm = ({ code, path }: z.core.$ZodIssue) =>
    path.length === 0 && (code === "invalid_type" || code === "invalid_value");
  const meant = issue.errors.find((form) => !form.some(isOtherForm)) ?? issue.errors[0] ?? [];
  return meant.flatMap((inner) => ofMeantForm({ ...inner, path: [...issue.path, ...inner.path] }));
}
