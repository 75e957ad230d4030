import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { type Client, TOKEN_METHODS } from "../../core/model/client.ts";
import {
  DEFAULT_ACCESS_TOKEN_LIFETIME,
  type DefinitionError,
  toDefinition,
} from "../../core/model/client-definition.ts";
import {
  itemAt,
  keyAt,
  readResourceLines,
  readScopeLines,
  toResourceLines,
  toScopeLines,
} from "../../core/model/definition-lines.ts";
import { refuse } from "../../core/model/refusals.ts";
import { availableStrategies } from "../../core/model/strategies.ts";
import type { Refusal, Success } from "../../core/outcome.ts";
import { parseDefinition, refuseDefinition } from "../../core/services/clients/parse-definition.ts";
import type { Context } from "../../http/context.ts";
import { readBodyFields, text } from "../../http/input/fields.ts";
import type { FormPage } from "../forms/form.ts";
import { READ_ONLY, SWITCHES } from "./client-fields.ts";
import { checked, lines } from "./form-values.ts";

// Between a client's definition and its form. Core checks the values, as it does the file's.

const TEXTS = [
  "name",
  "callbackURL",
  "homeURL",
  "logoURL",
  "cookieName",
  "cookieDomain",
  "backchannelLogoutURI",
  "resource",
] as const;
const LISTS = ["origins", "redirectURIs", "postLogoutRedirectURIs", "allowedGroups"] as const;

const BOXES = Object.entries(SWITCHES).flatMap(([field, boxes]) =>
  Object.entries(boxes).map(([key, label]) => ({ field, key, label })),
);

const trimmed = text.transform((value) => value.trim() || undefined).optional();

function each<Name extends string, Value>(
  names: readonly Name[],
  toValue: (name: Name) => Value,
): Record<Name, Value> {
  return Object.fromEntries(names.map((name) => [name, toValue(name)])) as Record<Name, Value>;
}

const SWITCH_FIELDS = Object.keys(SWITCHES) as (keyof typeof SWITCHES)[];

export const clientFields = z.object({
  ...each([...TEXTS, "clientID", "tokenLifetime", "accessTokenLifetime", "jwks"], () => trimmed),
  ...each([...LISTS, "allowedScopes", "scopes", "scopePermissions", "resources"], () => lines),
  ...each([...SWITCH_FIELDS, "strategies", "tokenMethod", "claims"], () => checked(text)),
});

export type ClientFields = z.output<typeof clientFields>;

export interface ReadForm {
  /** As it would stand in the clients file. */
  written: Record<string, unknown>;
  /** In what could not be put there. */
  mistakes: DefinitionError[];
}

/** A method that has no box in this installation stays as it is stored. */
function disabledBy({ settings }: Core, ticked: string[], client: Client | undefined): string[] {
  const shown = availableStrategies(settings);
  const unshown = client?.disabledStrategies.filter((one) => !shown.includes(one)) ?? [];
  return [...shown.filter((one) => !ticked.includes(one)), ...unshown];
}

export function readForm(core: Core, fields: ClientFields, client: Client | undefined): ReadForm {
  const { strategies, tokenMethod, tokenLifetime, accessTokenLifetime, allowedScopes } = fields;
  const ticked = SWITCH_FIELDS.flatMap((name) => fields[name]);
  const { [READ_ONLY]: isReadOnly, ...flags } = Object.fromEntries(
    BOXES.map(({ key }) => [key, ticked.includes(key)]),
  );
  const scopes = readScopeLines(fields.scopes, fields.scopePermissions);
  const resources = readResourceLines(fields.resources);
  const jwks = readKeySet(fields.jwks);
  const written = {
    ...each(["clientID", ...TEXTS, ...LISTS, "claims"], (name) => fields[name]),
    ...flags,
    manageAccount: !isReadOnly,
    allowedScopes: allowedScopes.length > 0 ? allowedScopes : undefined,
    tokenLifetime: tokenLifetime && Number(tokenLifetime),
    accessTokenLifetime: accessTokenLifetime && Number(accessTokenLifetime),
    scopes: scopes.written,
    resources: resources.written,
    jwks: jwks.written,
    config: {
      tokenMethod,
      disableStrategies: disabledBy(core, strategies, client),
    },
  };
  return { written, mistakes: [scopes, resources, jwks].flatMap(({ mistakes }) => mistakes) };
}

function readKeySet(json: string | undefined): { written?: unknown; mistakes: DefinitionError[] } {
  try {
    return { written: json && JSON.parse(json), mistakes: [] };
  } catch {
    const cause = 'must be a key set in JSON, like { "keys": [ … ] }';
    return { mistakes: [{ path: ["jwks"], cause }] };
  }
}

export function toFormValues(core: Core, client?: Client): NonNullable<FormPage["typed"]> {
  const definition = client && toDefinition(client);
  const flags: Record<string, unknown> = {
    ...client,
    [READ_ONLY]: client?.manageAccount === false,
  };
  const scopes = toScopeLines(client?.scopes ?? []);
  const lifetime = client?.accessTokenLifetime ?? DEFAULT_ACCESS_TOKEN_LIFETIME;
  return {
    ...each(TEXTS, (name) => definition?.[name] ?? undefined),
    ...each(LISTS, (name) => client?.[name].join("\n")),
    ...each(SWITCH_FIELDS, (name) => Object.keys(SWITCHES[name]).filter((key) => flags[key])),
    tokenLifetime: client && String(client.tokenLifetime),
    strategies: availableStrategies(core.settings).filter(
      (one) => !client?.disabledStrategies.includes(one),
    ),
    tokenMethod: client
      ? TOKEN_METHODS.filter((one) => client.tokenMethods.includes(one))
      : ["query"],
    claims: client?.claims ?? [],
    allowedScopes: definition?.allowedScopes
      ? ["openid", ...definition.allowedScopes].join("\n")
      : "",
    resources: toResourceLines(client?.resources ?? []).join("\n"),
    // On one line, as a browser would send line breaks back in another spelling.
    jwks: client?.jwks && JSON.stringify(client.jwks),
    scopes: scopes.labels.join("\n"),
    scopePermissions: scopes.permissions.join("\n"),
    // Else it would stand in the way of emptying the resource.
    accessTokenLifetime: lifetime === DEFAULT_ACCESS_TOKEN_LIFETIME ? "" : String(lifetime),
  };
}

/** A form trims spaces and sorts boxes. What nobody has edited stays as it is stored all the same. */
function keepUnedited(
  core: Core,
  written: ReadForm["written"],
  client: Client,
): ReadForm["written"] {
  const shown = readForm(core, clientFields.parse(toFormValues(core, client)), client).written;
  const stored: ReadForm["written"] = toDefinition(client);
  return each(Object.keys(written), (key) =>
    written[key] !== undefined && isDeepStrictEqual(written[key], shown[key])
      ? stored[key]
      : written[key],
  );
}

/** The whole form as it was sent, for a new client or for `client`. */
export function readClientForm(
  core: Core,
  ctx: Context,
  client: Client | undefined,
): Success<ReadForm> | Refusal {
  const input = readBodyFields(ctx, clientFields);
  if (!input.ok) {
    return input;
  }
  const { written, mistakes } = readForm(core, input.fields, client);
  const kept = client && { ...keepUnedited(core, written, client), clientID: client.clientID };
  return { ok: true, written: kept ?? written, mistakes };
}

/** Saves what was read, and puts each mistake beside its field. */
export async function saveClientForm<Saved extends Success>(
  core: Core,
  read: Success<ReadForm> | Refusal,
  client: Client | undefined,
  save: (written: object) => Promise<Saved | Refusal>,
): Promise<Saved | Refusal> {
  if (!read.ok) {
    return read;
  }
  const { written } = read;
  // With a line that could not be read nothing is saved, but the other mistakes are shown too.
  const outcome =
    read.mistakes.length > 0
      ? parseDefinition(written, core.settings, client)
      : await save(written);
  const found = !outcome.ok && refuse.is(outcome, "bad_client") ? outcome.mistakes : [];
  const mistakes = [...read.mistakes, ...found];
  return mistakes.length > 0
    ? refuseDefinition(mistakes.map((mistake) => besideField(written, mistake)))
    : (outcome as Saved | Refusal);
}

function besideField(written: object, mistake: DefinitionError): DefinitionError {
  const key = keyAt(mistake.path);
  const box = BOXES.find((one) => one.key === key);
  return { ...mistake, path: [box?.field ?? key], item: box?.label ?? itemAt(written, mistake) };
}
