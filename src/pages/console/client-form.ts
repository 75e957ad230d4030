import * as z from "zod";
import { type Client, TOKEN_METHODS } from "../../core/model/client.ts";
import { toDefinition } from "../../core/model/client-definition.ts";
import { STRATEGIES } from "../../core/model/sign-in-method.ts";
import { text } from "../../http/input/fields.ts";
import type { Field } from "../forms/fields.ts";
import type { FormPage } from "../forms/form.ts";
import { checked, lines } from "./form-values.ts";

// Between a client's definition and its form. Core checks the values, as it does the file's.

const TEXTS = ["name", "callbackURL", "homeURL", "logoURL", "cookieName", "cookieDomain"] as const;
const LISTS = ["origins", "redirectURIs", "postLogoutRedirectURIs", "allowedGroups"] as const;

/** The keys that are true or false. */
const SWITCHES = {
  requireSecondFactor: "Demand a second factor",
  requirePKCE: "Demand PKCE, even with a secret",
  deviceFlow: "Allow the device flow",
  clientCredentials: "Allow client credentials",
  admin: "Give an administrator’s tokens admin powers",
};

/** The reverse of `manageAccount`, so that no box ticked means the default. */
const READ_ONLY = { value: "readOnly", label: "Let its tokens only read the account" };

const toOptions = (values: readonly string[]): Field["options"] =>
  values.map((value) => ({ value, label: value }));

const optional = (
  name: (typeof TEXTS | typeof LISTS)[number] | "tokenLifetime" | "allowedScopes",
): Field => ({
  name,
  label: `client.${name}`,
  hint: `client.${name}.hint`,
  isOptional: true,
  ...(LISTS.some((list) => list === name) && { type: "lines" }),
});

export const CLIENT_ID_FIELD: Field = {
  name: "clientID",
  label: "client.clientID",
  hint: "client.clientID.hint",
};

export const CLIENT_FIELDS: Field[] = [
  optional("name"),
  optional("callbackURL"),
  optional("redirectURIs"),
  optional("postLogoutRedirectURIs"),
  optional("allowedGroups"),
  { ...optional("allowedScopes"), type: "lines" },
  optional("homeURL"),
  optional("logoURL"),
  optional("origins"),
  {
    name: "strategies",
    label: "client.strategies",
    type: "checkboxes",
    options: toOptions(STRATEGIES),
  },
  {
    name: "tokenMethod",
    label: "client.tokenMethod",
    type: "checkboxes",
    options: toOptions(TOKEN_METHODS),
  },
  optional("tokenLifetime"),
  optional("cookieName"),
  optional("cookieDomain"),
  {
    name: "switches",
    label: "client.switches",
    type: "checkboxes",
    options: [...Object.entries(SWITCHES).map(([value, label]) => ({ value, label })), READ_ONLY],
  },
];

export const clientFields = z.object({
  ...Object.fromEntries(TEXTS.map((name) => [name, text.trim().optional()])),
  ...Object.fromEntries(LISTS.map((name) => [name, lines])),
  clientID: text.trim().optional(),
  tokenLifetime: text.optional(),
  allowedScopes: lines,
  strategies: checked(text),
  tokenMethod: checked(text),
  switches: checked(text),
});

export function toDefinitionInput(fields: z.output<typeof clientFields>): object {
  const { strategies, tokenMethod, tokenLifetime, switches, allowedScopes, ...sameKeys } = fields;
  return {
    ...sameKeys,
    ...Object.fromEntries(Object.keys(SWITCHES).map((key) => [key, switches.includes(key)])),
    manageAccount: !switches.includes(READ_ONLY.value),
    allowedScopes: allowedScopes.length > 0 ? allowedScopes : undefined,
    tokenLifetime: tokenLifetime && Number(tokenLifetime),
    config: {
      tokenMethod,
      disableStrategies: STRATEGIES.filter((one) => !strategies.includes(one)),
    },
  };
}

export function toFormValues(client?: Client): FormPage["typed"] {
  const switches = Object.keys(SWITCHES) as (keyof typeof SWITCHES)[];
  const scopes = client && toDefinition(client).allowedScopes;
  return {
    ...Object.fromEntries(TEXTS.map((name) => [name, client?.[name]])),
    ...Object.fromEntries(LISTS.map((name) => [name, client?.[name].join("\n")])),
    tokenLifetime: client && String(client.tokenLifetime),
    strategies: STRATEGIES.filter((one) => !client?.disabledStrategies.includes(one)),
    tokenMethod: client?.tokenMethods ?? ["query"],
    allowedScopes: scopes ? ["openid", ...scopes].join("\n") : "",
    switches: [
      ...switches.filter((key) => client?.[key]),
      ...(client?.manageAccount === false ? [READ_ONLY.value] : []),
    ],
  };
}
