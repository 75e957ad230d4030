import { OperatorError } from "../../platform/operator-error.ts";
import { LIMITS, TOO_DEEP } from "../limits.ts";
import { isObject, type Records, type SourceRecord, toRecord } from "../record.ts";
import type { TextSource } from "./text-source.ts";

/** Authelia's `users:`, or Django's `- model:`. */
export function isYaml(sample: string): boolean {
  return /^(?: *["']?users["']? *:(?:\s|$)|- +(?:model|fields):\s)/m.test(sample);
}

/** YAML cannot be read in parts, so its files have a limit of their own. */
export async function yamlRecords(source: TextSource): Promise<Records> {
  const document = await parseYaml(source);
  const users = isObject(document) ? document.users : document;
  const all: SourceRecord[] = Array.isArray(users)
    ? users.map((one, index) => toRecord(`entry ${index + 1}`, one))
    : Object.entries(isObject(users) ? users : {}).map(([username, one], index) =>
        toRecord(`user ${index + 1}`, isObject(one) ? { ...one, username } : one),
      );
  return {
    format: isObject(users) ? "authelia" : undefined,
    async *read(): AsyncGenerator<SourceRecord> {
      yield* all;
    },
  };
}

async function parseYaml(source: TextSource): Promise<unknown> {
  const { path } = source;
  let text = "";
  for await (const chunk of source.read()) {
    text += chunk;
    if (text.length > LIMITS.yamlFile) {
      throw new OperatorError(
        `${path} is YAML of over ${LIMITS.yamlFile} characters; split it into several files`,
      );
    }
  }
  // Each of these marks makes a value, on which the parser spends far more than a character.
  if (text.length - text.replace(/[-,:?[{\n]/g, "").length > LIMITS.yamlMarks) {
    throw new OperatorError(`${path} is YAML with too many values; split it into several files`);
  }
  const yaml = await import("js-yaml");
  // Without numbers, so that a username like 007 stays as it is.
  const schema = yaml.FAILSAFE_SCHEMA.withTags(yaml.nullCoreTag, yaml.mergeTag);
  let document: unknown;
  try {
    document = yaml.load(text, { schema, maxDepth: LIMITS.nesting });
  } catch (error) {
    // Its message quotes the lines around the fault, and its reason can quote a password.
    const { mark, reason = "" } = error instanceof yaml.YAMLException ? error : {};
    const cause = /^[a-z ,'-]+$/i.test(reason) ? `: ${reason}` : "";
    const fault = reason.includes("maxDepth")
      ? `its ${TOO_DEEP}`
      : `this is not valid YAML${cause}`;
    throw new OperatorError(`${path}:${(mark?.line ?? 0) + 1}: ${fault}`);
  }
  checkAliases(path, document);
  return document;
}

/** A few aliases can stand for a value without end. */
function checkAliases(path: string, document: unknown): void {
  let [values, length] = [0, 0];
  function visit(value: unknown, depth: number): void {
    length += typeof value === "string" ? value.length : 0;
    if (++values > LIMITS.yamlMarks || length > LIMITS.yamlFile || depth > LIMITS.nesting) {
      throw new OperatorError(`${path} is YAML whose aliases expand to too many values`);
    }
    for (const child of typeof value === "object" && value ? Object.values(value) : []) {
      visit(child, depth + 1);
    }
  }
  visit(document, 0);
}
