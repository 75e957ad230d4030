import { readJsonFile } from "../../../platform/json-file.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import { packageFile } from "../../../platform/package-files.ts";
import { inUnits, MB } from "../../../platform/read-bytes.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Environment, Settings } from "../../../platform/settings/settings.ts";
import type { Client } from "../../model/client.ts";
import { type Path, toClient } from "../../model/client-definition.ts";
import { apiMistakes } from "./api-checks.ts";
import { causeWithItem, parseDefinition } from "./parse-definition.ts";

export const DEMO_CLIENT = "demo";

export const MAX_CLIENTS_FILE_BYTES: number = 4 * MB;

const VARIABLE = /\$\{(\w+|\$)\}/g;

/** No secret has this hash, so the client stays confidential even where the database has none for it. */
const KEPT_SECRET = { secretHash: hashSecret("").replace(/./g, "-"), keepsSecret: true };

type Fail = (path: Path, cause: string) => never;

/** The `demo` client exists in local mode, whatever the file holds, and never outside it. */
export function loadFileClients(settings: Settings): Map<string, Client> {
  const clients = readClientsFile(settings.clientsFile, settings.variables, settings);
  if (!settings.url.isLocal) {
    clients.delete(DEMO_CLIENT);
    return clients;
  }
  const packaged = readClientsFile(packageFile("clients.json"), settings.variables);
  return new Map([...[...packaged].filter(([id]) => id === DEMO_CLIENT), ...clients]);
}

/**
 * Throws an OperatorError with the file, line, column and cause of the first mistake. With `settings`,
 * its clients are also checked against each other. The database plays no part, so that nothing in it
 * can stop a start.
 */
export function readClientsFile(
  file: string,
  variables: Environment,
  settings?: Settings,
): Map<string, Client> {
  const { entries, placeOf } = readEntries(file);
  const writtenKeys = new Map<string, string>();
  const failIn =
    (index: number): Fail =>
    (path, cause) => {
      const subject = path.length > 0 ? path.join(".") : "a client";
      const written = path.map((step) => writtenKeys.get(`${index} ${step}`) ?? step);
      throw new OperatorError(`${placeOf([index, ...written])}: ${subject} ${cause}`);
    };

  const clients: Client[] = [];
  const ids = new Set<string>();
  const inserted = { length: 0 };
  for (const [index, entry] of entries.entries()) {
    const fail: Fail = failIn(index);
    const noteKey = (expanded: string, written: string): unknown =>
      writtenKeys.set(`${index} ${expanded}`, written);
    const { written, keepsSecret } = takeKeepSecret(entry, variables, fail);
    const expanded = expandVariables(written, [], { variables, fail, noteKey, inserted });
    const parsed = parseDefinition(expanded, settings ?? { isStrict: false });
    if (!parsed.ok) {
      return fail(parsed.path, parsed.cause);
    }
    const client = { ...toClient(parsed.definition), ...(keepsSecret && KEPT_SECRET) };
    if (ids.has(client.clientID)) {
      fail(["clientID"], `"${client.clientID}" is used twice`);
    }
    ids.add(client.clientID);
    clients.push(client);
  }
  // From the end, so that of two with one resource the later is named.
  for (const [index, client] of [...clients.entries()].reverse()) {
    const [mistake] = settings ? apiMistakes(settings, client, clients) : [];
    if (mistake) {
      failIn(index)(mistake.path, causeWithItem(mistake));
    }
  }
  return new Map(clients.map((client) => [client.clientID, client]));
}

/** A list, or an object around it, as only an object can name its JSON Schema. */
function readEntries(file: string): { entries: unknown[]; placeOf(path: Path): string } {
  const { value, placeOf } = readJsonFile(file, MAX_CLIENTS_FILE_BYTES);
  if (Array.isArray(value)) {
    return { entries: value, placeOf };
  }
  const { $schema = "", clients, ...others } = Object(value);
  const fail = (path: Path, cause: string): never => {
    throw new OperatorError(`${placeOf(path)}: ${cause}`);
  };
  if (!Array.isArray(clients)) {
    fail(["clients"], 'must be a list of clients in [ ], alone or as { "clients": [ … ] }');
  }
  for (const key of Object.keys(others)) {
    fail([key], `${key} is not a known key; use $schema, clients`);
  }
  if (typeof $schema !== "string") {
    fail(["$schema"], "$schema must be a string in double quotes");
  }
  return { entries: clients, placeOf: (path) => placeOf(["clients", ...path]) };
}

/** `keepSecret` is a key of the file alone. It lets an export load before its secrets are set. */
function takeKeepSecret(
  entry: unknown,
  variables: Environment,
  fail: Fail,
): { written: unknown; keepsSecret: boolean } {
  if (!Object.hasOwn(Object(entry), "keepSecret")) {
    return { written: entry, keepsSecret: false };
  }
  const { keepSecret, secret, ...others } = Object(entry);
  if (typeof keepSecret !== "boolean") {
    fail(["keepSecret"], "must be true or false, without quotes");
  }
  const name = typeof secret === "string" ? /^\$\{(\w+)\}$/.exec(secret)?.[1] : undefined;
  const isUnset = name ? !Object.hasOwn(variables, name) : (secret ?? null) === null;
  const keepsSecret = keepSecret && isUnset;
  return { written: keepsSecret ? others : { ...others, secret }, keepsSecret };
}

/** For writing a file: every text and key then loads as it is. */
export function escapeVariables(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value).replace(VARIABLE, (_, name) => `\${$}{${name}}`));
}

interface Expansion {
  variables: Environment;
  fail: Fail;
  /** So that a mistake under such a key is still found in the file. */
  noteKey(expanded: string, written: string): unknown;
  /** Of the whole file so far, as a long variable may be named any number of times. */
  inserted: { length: number };
}

/** Replaces `${NAME}` in every text and key, so that secrets and hosts can stay out of the file. */
function expandVariables(value: unknown, path: Path, expansion: Expansion): unknown {
  const { variables, fail, noteKey, inserted } = expansion;
  const expand = (item: unknown, key: string | number): unknown =>
    expandVariables(item, [...path, key], expansion);

  if (typeof value === "string") {
    return value.replace(VARIABLE, (_, name: string) => {
      if (name === "$") {
        return name;
      }
      const found = Object.hasOwn(variables, name) ? variables[name] : undefined;
      inserted.length += found?.length ?? 0;
      if (inserted.length > MAX_CLIENTS_FILE_BYTES) {
        fail(
          path,
          `takes the variables' values over the limit of ${inUnits(MAX_CLIENTS_FILE_BYTES)}`,
        );
      }
      return found ?? fail(path, `refers to ${name}, which is not set`);
    });
  }
  if (Array.isArray(value)) {
    return value.map(expand);
  }
  if (typeof value !== "object" || value === null) {
    return value;
  }
  const entries = new Map<string, unknown>();
  for (const [written, item] of Object.entries(value)) {
    const key = String(expand(written, written));
    if (entries.has(key)) {
      fail([...path, written], `is "${key}", which is given twice`);
    }
    noteKey(key, written);
    entries.set(key, expand(item, written));
  }
  return Object.fromEntries(entries);
}
