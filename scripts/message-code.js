// Writes the classes of "#messages" on protobufjs's Reader and Writer. The code of pbjs gives a message a new
// shape for each set of fields, and tests every member of an envelope; here each message has one shape.
import protobuf from "protobufjs";

const EMPTY = { bool: "false", string: '""', bytes: "NO_BYTES" };
const LENGTH_DELIMITED = 2;

const isMessage = (field) => field.resolvedType instanceof protobuf.Type;
const primitiveOf = (field) => (field.resolvedType ? "int32" : field.type);
const identifierOf = (type) => type.fullName.slice(1).replaceAll(".", "$");
const isMember = (field) => field.partOf?.name === "message";

function tagOf(field) {
  if (field.map || (field.repeated && !isMessage(field)) || protobuf.types.long[field.type] !== undefined)
    throw new Error(`${field.fullName}: maps, repeated scalars and 64-bit integers are not supported`);
  return field.id * 8 + (isMessage(field) ? LENGTH_DELIMITED : protobuf.types.basic[primitiveOf(field)]);
}

function initialValue(field) {
  if (field.repeated) return "[]";
  return isMessage(field) || field.partOf ? "null" : (EMPTY[field.type] ?? "0");
}

function write(field, value) {
  const tagged = `writer.uint32(${tagOf(field)})`;
  return isMessage(field)
    ? `${identifierOf(field.resolvedType)}.encode(${value}, ${tagged}.fork()).ldelim();`
    : `${tagged}.${primitiveOf(field)}(${value});`;
}

/** In proto3 a field that has its default is left out, unless it is a message or optional. */
function writeField(field) {
  const value = `message.${field.name}`;
  if (field.repeated) return `for (const item of ${value} ?? []) ${write(field, "item")}`;
  if (isMessage(field) || field.partOf) return `if (${value} != null) ${write(field, value)}`;
  const isSet = { bytes: `${value}?.length`, double: `${value} != null && ${value} !== 0` };
  return `if (${isSet[field.type] ?? value}) ${write(field, value)}`;
}

function readField(field) {
  const value = isMessage(field)
    ? `${identifierOf(field.resolvedType)}.decode(reader, reader.size())`
    : `reader.${primitiveOf(field)}()`;
  const store = field.repeated ? `.push(${value})` : ` = ${value}`;
  return `case ${tagOf(field)}: message.${field.name}${store}; break;`;
}

/** An envelope keeps the one member of its `oneof message` as a name and a body. */
function envelopeParts(members) {
  const cases = members.map((field) => `case "${field.name}": ${write(field, "body")} return true;`);
  const accessors = members.map(
    ({ name }) => `get ${name}() { return this.message === "${name}" ? this.body : null; }
  set ${name}(body) { this.message = "${name}"; this.body = body; }`,
  );
  return {
    fields: ["this.message = undefined;", "this.body = undefined;"],
    methods: `${accessors.join("\n  ")}
  static #writeMember(name, body, writer) {
    if (body != null) switch (name) {
      ${cases.join("\n      ")}
    }
    return false;
  }`,
    write: `if (this.#writeMember(message.message, message.body, writer)) return writer;
    for (const name in message) if (this.#writeMember(name, message[name], writer)) break;`,
  };
}

function classCode(type) {
  const members = type.fieldsArray.filter(isMember);
  const plain = type.fieldsArray.filter((field) => !isMember(field));
  const envelope = members.length > 0 ? envelopeParts(members) : { fields: [], methods: "", write: "" };
  const fields = plain.map((field) => `this.${field.name} = ${initialValue(field)};`);
  return `class ${identifierOf(type)} {
  constructor(properties) {
    ${[...fields, ...envelope.fields].join("\n    ")}
    if (properties) Object.assign(this, properties);
  }
  ${envelope.methods}
  static encode(message, writer = protobuf.Writer.create()) {
    ${[...plain.map(writeField), envelope.write].join("\n    ")}
    return writer;
  }
  static decode(input, length) {
    const reader = length === undefined && ArrayBuffer.isView(input) ? protobuf.Reader.create(input) : input;
    const limit = reader.len;
    if (length !== undefined && (reader.len = reader.pos + length) > limit) throw new RangeError("cut short");
    const message = new ${identifierOf(type)}();
    while (reader.pos < reader.len) {
      const tag = reader.tag();
      switch (tag) {
        ${type.fieldsArray.map(readField).join("\n        ")}
        default: reader.skipType(tag & 7, 0, tag >>> 3);
      }
    }
    reader.len = limit;
    return message;
  }
}`;
}

/** The class, enum or package as an expression, with all that is nested in it. */
function valueCode(object) {
  if (object instanceof protobuf.Enum) return JSON.stringify({ ...object.valuesById, ...object.values });
  const nested = `{ ${object.nestedArray.map((inner) => `${inner.name}: ${valueCode(inner)}`).join(", ")} }`;
  return object instanceof protobuf.Type ? `Object.assign(${identifierOf(object)}, ${nested})` : nested;
}

function typesIn(object) {
  const nested = (object.nestedArray ?? []).flatMap(typesIn);
  return object instanceof protobuf.Type ? [object, ...nested] : nested;
}

export function messageCode(protoFiles) {
  const root = protobuf.loadSync(protoFiles).resolveAll();
  return [
    'import protobuf from "protobufjs/minimal.js";',
    "const NO_BYTES = new Uint8Array(0);",
    ...typesIn(root).map(classCode),
    ...root.nestedArray.map((namespace) => `export const ${namespace.name} = ${valueCode(namespace)};`),
  ].join("\n");
}
