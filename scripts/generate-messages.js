// Compiles proto/*.proto to static code and types, which the sources import as "#messages".
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { pbjs } from "protobufjs-cli";
import { messageCode } from "./message-code.js";

const [code, types] = ["dist/generated/messages.js", "dist/generated/messages.d.ts"];
const protoFiles = readdirSync("proto").flatMap((name) => (name.endsWith(".proto") ? `proto/${name}` : []));
const flags =
  "-t static-module -w esm -r epclab --dts --null-semantics --force-number " +
  "--no-create --no-verify --no-convert --no-delimited --no-typeurl --no-service";

mkdirSync("dist/generated", { recursive: true });
// Only the types are kept of what pbjs writes.
await promisify(pbjs.main)([...flags.split(" "), "-o", code, ...protoFiles]);
const memberName = /^( *)message\?: \(.*\);$/gm;
writeFileSync(types, readFileSync(types, "utf8").replace(memberName, "$&\n$1body?: object;"));
writeFileSync(code, messageCode(protoFiles));
