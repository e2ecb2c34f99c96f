// `fleets.*.app`: what a fleet's devices say, in place of epclab's own reports.
import { z } from "zod";
import { MAX_DATAGRAM_BYTES } from "../proto/applications.ts";
import {
  byKind,
  duration,
  flag,
  oneOf,
  positiveDuration,
  section,
  suggest,
  text,
  wholeNumber,
} from "./fields.ts";

export const PLACEHOLDERS = ["imsi", "device", "fleet", "seq", "time"] as const;
export type Placeholder = (typeof PLACEHOLDERS)[number];
/** Any other brace stands for itself, as in JSON. */
export const PLACEHOLDER = /\{([A-Za-z]\w*)\}/g;

function unknownIn(template: string): string | undefined {
  return [...template.matchAll(PLACEHOLDER)]
    .map(([, name]) => name)
    .find((name) => !PLACEHOLDERS.some((known) => known === name));
}

const withPlaceholders = text.max(MAX_DATAGRAM_BYTES).refine((template) => !unknownIn(template), {
  error: ({ input }) =>
    `has no placeholder {${unknownIn(String(input))}}; ${suggest(unknownIn(String(input)), PLACEHOLDERS)}`,
});

const HEX = /^\s*([\da-f]{2}\s*)*$/i;
const BYTES_FORM = 'must be text in quotes, or bytes as {hex: "01 ff"}';

const payload = z
  .union(
    [
      withPlaceholders,
      z.strictObject({
        hex: z
          .string()
          .regex(HEX, 'must be pairs of hexadecimal digits in quotes, such as "01 ff"')
          .describe('The payload as pairs of hexadecimal digits in quotes, such as `"01 ff"`.'),
      }),
    ],
    { error: BYTES_FORM },
  )
  .optional()
  .describe(
    'What a device sends: bytes such as `{hex: "01 ff"}`, or text, which may hold the placeholders ' +
      `${PLACEHOLDERS.map((name) => `{${name}}`).join(", ")}. ` +
      "By default it sends as many random bytes as `traffic.bytes` says.",
  );

const size = (least: number) => wholeNumber(least, MAX_DATAGRAM_BYTES - 100);

/** For the MTC server, where it stands in. */
const standIn = {
  answer: section({
    after: duration.default(0).describe("How long the MTC server takes to answer a request."),
    bytes: size(0)
      .optional()
      .describe("The size of the answer's payload in bytes. By default it is 2 over UDP, and 0 over CoAP."),
  })
    .optional()
    .describe("How the MTC server answers, when no `server` is given."),
  commands: section({
    every: positiveDuration.describe("The mean time between two commands to the same device."),
    bytes: size(1).default(16).describe("The size of a command's payload in bytes."),
  })
    .optional()
    .describe(
      "Makes the MTC server send commands to the devices unasked, at random times, when no `server` is " +
        "given. By default it sends none.",
    ),
};

export const SERVER_FORMS = {
  udp: { pattern: /^(?:udp:\/\/)?(?<host>[\w.-]+):(?<port>\d{1,5})$/, example: "127.0.0.1:7000" },
  coap: {
    pattern: /^coap:\/\/(?<host>[\w.-]+)(?::(?<port>\d{1,5}))?(?<path>\/[^?#]*)?(?:\?(?<query>[^#]*))?$/,
    example: "coap://127.0.0.1:5683/meters/{device}",
  },
};

function server(kind: keyof typeof SERVER_FORMS) {
  const { pattern, example } = SERVER_FORMS[kind];
  return withPlaceholders
    .regex(
      pattern,
      `must be written as ${example}, with an IPv4 address or a name; there is no IPv6 and no DTLS`,
    )
    .optional()
    .describe(`The address of your server, such as \`${example}\`. By default the MTC server answers.`);
}

export const appSchema = byKind(
  section({
    kind: z.literal("udp"),
    server: server("udp"),
    payload,
    reply: section({
      within: positiveDuration.default(5).describe("How long a device waits for the reply."),
      retries: wholeNumber(0, 100)
        .default(0)
        .describe("How many times a device sends its datagram again when no reply comes."),
      contains: withPlaceholders
        .optional()
        .describe(
          "A datagram counts as the reply only if it contains this text. By default any datagram counts " +
            "that passed the NAT after the request left.",
        ),
    })
      .optional()
      .describe("Makes a device expect a reply to each datagram. By default it expects none."),
    ...standIn,
  }),
  section({
    kind: z.literal("coap"),
    server: server("coap"),
    method: oneOf("POST", "PUT", "GET", "DELETE")
      .default("POST")
      .describe(
        "The method of the CoAP request. `GET` and `DELETE` have no payload unless `payload` is given.",
      ),
    payload,
    contentFormat: wholeNumber(0, 65_535)
      .optional()
      .describe(
        "The CoAP Content-Format number of the payload, such as 50 for JSON. By default none is sent.",
      ),
    confirmable: flag
      .default(true)
      .describe(
        "Whether the request is confirmable, so that the device repeats it until it is acknowledged.",
      ),
    ackTimeout: positiveDuration
      .default(2)
      .describe(
        "ACK_TIMEOUT of RFC 7252. The first wait for an acknowledgement is 1 to 1.5 times this value, and " +
          "each later wait is twice the one before.",
      ),
    maxRetransmit: wholeNumber(0, 20)
      .default(4)
      .describe("MAX_RETRANSMIT of RFC 7252: the most times that a confirmable request is repeated."),
    responseTimeout: positiveDuration
      .default(93)
      .describe(
        "How long a device waits for a separate response, or for the response to a request that is not " +
          "confirmable.",
      ),
    ...standIn,
  }),
  section({
    kind: z.literal("tun"),
    netns: text
      .regex(/^\w[\w.-]*$/, "must be the name of a network namespace")
      .describe("The name of the network namespace whose programs send and receive through the device."),
  }),
);

export type AppConfig = z.output<typeof appSchema>;
export type AppOf<Kind extends AppConfig["kind"]> = Extract<AppConfig, { kind: Kind }>;

export const expectsReply = (app: AppConfig): boolean =>
  app.kind === "coap" || (app.kind === "udp" && app.reply !== undefined);
