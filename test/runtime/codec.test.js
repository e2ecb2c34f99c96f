// Our generated code against protobufjs's own encoder and decoder, over every message of every interface.
import { readdirSync } from "node:fs";
import fc from "fast-check";
import protobuf from "protobufjs";
import { expect, it } from "vitest";

import { decode, encode, MalformedMessage } from "../../dist/proto/codec.js";
import { inProject } from "../support/processes.js";

const messages = await import("../../dist/generated/messages.js");
const files = readdirSync(inProject("proto")).filter((name) => name.endsWith(".proto"));
const root = protobuf.loadSync(files.map((name) => inProject(`proto/${name}`))).resolveAll();
const types = root.nestedArray.flatMap(({ nestedArray }) => nestedArray.filter((one) => one.fieldsArray));

const SCALARS = {
  uint32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  fixed32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  sint32: fc.integer(),
  double: fc.double().filter((value) => !Object.is(value, -0)),
  bool: fc.boolean(),
  string: fc.oneof(fc.string({ maxLength: 40, size: "max" }), fc.string({ unit: "grapheme" })),
  bytes: fc.uint8Array({ maxLength: 200, size: "max" }),
};

function anyValue({ type, resolvedType, repeated }) {
  if (!resolvedType) return SCALARS[type];
  if (resolvedType.values) return fc.constantFrom(...Object.values(resolvedType.values));
  return repeated ? fc.array(anyMessage(resolvedType)) : anyMessage(resolvedType);
}

const isMember = ({ partOf }) => partOf?.name === "message";

function anyMessage({ fieldsArray }) {
  const entryOf = (field) => [field.name, anyValue(field)];
  const plain = Object.fromEntries(fieldsArray.filter((field) => !isMember(field)).map(entryOf));
  const members = fieldsArray
    .filter(isMember)
    .map((field) => fc.record(Object.fromEntries([entryOf(field)])));
  return fc
    .tuple(fc.record(plain, { requiredKeys: [] }), fc.oneof(fc.constant({}), ...members))
    .map((parts) => Object.assign({}, ...parts));
}

it.each(types.map((type) => [type.fullName, type]))(
  "%s is written and read as protobufjs does",
  (_, type) => {
    const ours = messages[type.parent.name][type.name];
    const property = fc.property(anyMessage(type), (message) => {
      const expected = [...type.encode(message).finish()];
      expect([...encode(ours, message)]).toEqual(expected);
      expect([...encode(ours, decode(ours, Uint8Array.from(expected)))]).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: type.fieldsArray.some(isMember) ? 300 : 30 });
  },
);

it("a message of any size leaves those before it as they were", () => {
  const { Pdu } = messages.gtpu;
  const sizes = [10, 8000, 300, 20_000, 0, 7900, 255, 256, 257];
  const frames = sizes.map((size, teid) => encode(Pdu, { teid, tPdu: new Uint8Array(size).fill(teid) }));
  const read = frames.map((frame) => decode(Pdu, frame));
  expect(read.map(({ teid, tPdu }) => [tPdu.length, tPdu.every((byte) => byte === teid)])).toEqual(
    sizes.map((size) => [size, true]),
  );
});

it("a message that is cut short, or whose text is not UTF-8, is malformed", () => {
  const { Pdu } = messages.diameter;
  const whole = encode(Pdu, { purgeUeRequest: { imsi: "001010000000001" } });
  for (let length = 1; length < whole.length; length++)
    expect(() => decode(Pdu, whole.subarray(0, length))).toThrow(MalformedMessage);
  expect(() => decode(Pdu, whole.with(-1, 0xff))).toThrow(MalformedMessage);
});

it("strings that crowd each other out of the reader's memory are each read as they were written", () => {
  const { User } = messages.s6a;
  const texts = Array.from({ length: 20_000 }, (_, i) => String(i).padStart(i % 35, "0"));
  const read = [...texts, ...texts.toReversed()].map((imsi) => decode(User, encode(User, { imsi })).imsi);
  expect(read).toEqual([...texts, ...texts.toReversed()]);
});
