import { readJsonFile } from "../../../platform/json-file.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import { packageFile } from "../../../platform/package-files.ts";
import type { Environment, Settings } from "../../../platform/settings/settings.ts";
import type { Client } from "../../model/client.ts";
import { type Path, toClient } from "../../model/client-definition.ts";
import { parseDefinition } from "./parse-definition.ts";

export const DEMO_CLIENT = "demo";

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

/** Throws an OperatorError with the file, line, column and cause of the first mistake. */
export function readClientsFile(
  file: string,
  variables: Environment,
  rules = { isStrict: false },
): Map<string, Client> {
  const { value: entries, placeOf } = readJsonFile(file);
  if (!Array.isArray(entries)) {
    throw new OperatorError(`${placeOf([])}: must be a list of clients in [ ]`);
  }

  const clients = new Map<string, Client>();
  for (const [index, entry] of entries.entries()) {
    const fail: Fail = (path, cause) => {
      const subject = path.length > 0 ? path.join(".") : "a client";
      throw new OperatorError(`${placeOf([index, ...path])}: ${subject} ${cause}`);
    };
    const parsed = parseDefinition(expandVariables(entry, [], variables, fail), rules);
    if (!parsed.ok) {
      return fail(parsed.path, parsed.cause);
    }
    const client = toClient(parsed.definition);
    if (clients.has(client.clientID)) {
      fail(["clientID"], `"${client.clientID}" is used twice`);
    }
    clients.set(client.clientID, client);
  }
  return clients;
}

/** Replaces `${NAME}` in every text, so that secrets and hosts can stay out of the file. */
function expandVariables(value: unknown, path: Path, variables: Environment, fail: Fail): unknown {
  const expand = (item: unknown, key: string | number): unknown =>
    expandVariables(item, [...path, key], variables, fail);

  if (typeof value === "string") {
    return value.replace(/\$\{(\w+)\}/g, (_, name: string) => {
      const found = Object.hasOwn(variables, name) ? variables[name] : undefined;
      return found ?? fail(path, `refers to ${name}, which is not set`);
    });
  }
  if (Array.isArray(value)) {
    return value.map(expand);
  }
  if (typeof value === "object" && value !== null) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, expand(item, key)]));
  }
  return value;
}
