import type { Core } from "../../core/core.ts";
import { type Client, OPTIONAL_CLAIMS, TOKEN_METHODS } from "../../core/model/client.ts";
import { DEFAULT_TOKEN_LIFETIME } from "../../core/model/client-definition.ts";
import { kindOf } from "../../core/model/client-kinds.ts";
import { availableStrategies } from "../../core/model/strategies.ts";
import type { MessageKey } from "../../ui/messages.ts";
import type { Field } from "../forms/fields.ts";

// The fields of a client's form. What most clients need comes first, and the rest is folded away.

/** The reverse of `manageAccount`, so that no box ticked means the default. */
export const READ_ONLY = "readOnly";

/** The keys that are true or false, by the field whose boxes they are. */
export const SWITCHES = {
  switches: {
    requireSecondFactor: "Require a second factor",
    requirePKCE: "Require PKCE, even with a secret",
    deviceFlow: "Allow the device flow",
    clientCredentials: "Allow client credentials",
    admin: "Give admin access to its own tokens and to administrators’ tokens",
    [READ_ONLY]: "Let its tokens only read the account",
  },
  ownFormSwitches: { singleSignOn: "Also signs the browser in to Foyer" },
  openIdSwitches: {
    thirdParty: "It is a third party: ask each person for consent",
    requireDPoP: "Require tokens that are bound to a key (DPoP)",
    requirePAR: "Require pushed authorization requests (PAR)",
  },
  apiSwitches: { thirdPartyAccess: "Let third parties ask for its scopes" },
};

type Named<Key, Suffix extends string> = Key extends `client.${infer Name}${Suffix}` ? Name : never;

export function optional(name: Named<MessageKey, ".hint">, more: Partial<Field> = {}): Field {
  return { name, label: `client.${name}`, hint: `client.${name}.hint`, isOptional: true, ...more };
}

const LINES = { type: "lines" } as const;

function boxes(
  name: "strategies" | "tokenMethod" | "claims",
  values: readonly string[],
  usual: string[] = [],
): Field {
  const options = values.map((value) => ({ value, label: value }));
  return { name, label: `client.${name}`, type: "checkboxes", options, usual };
}

function switches(name: keyof typeof SWITCHES): Field {
  const options = Object.entries(SWITCHES[name]).map(([value, label]) => ({ value, label }));
  return { name, label: `client.${name}`, type: "checkboxes", options };
}

function folded(fold: MessageKey, fields: Field[]): Field[] {
  return fields.map((field) => ({ ...field, fold }));
}

export const CLIENT_ID_FIELD: Field = optional("clientID", { isOptional: false });

/** One that is no attribute any more keeps its box, or saving the form would drop it. */
function claimsOffered({ attributes }: Core, client: Client | undefined): string[] {
  const ofAttributes = attributes.map(({ name }) => name);
  return [...new Set([...OPTIONAL_CLAIMS, ...ofAttributes, ...(client?.claims ?? [])])];
}

export const clientFormFields = (core: Core, client?: Client): Field[] => [
  optional("name", { isProse: true }),
  optional("callbackURL"),
  optional("redirectURIs", LINES),
  optional("allowedGroups", LINES),
  boxes("strategies", availableStrategies(core.settings)),
  switches("switches"),
  ...folded("client.fold.sites", [
    optional("homeURL"),
    optional("logoURL"),
    optional("origins", LINES),
    switches("ownFormSwitches"),
  ]),
  ...folded("client.fold.token", [
    optional("tokenLifetime", { usual: String(DEFAULT_TOKEN_LIFETIME) }),
    { ...boxes("claims", claimsOffered(core, client)), hint: "client.hint.claims" },
    boxes("tokenMethod", TOKEN_METHODS, ["query"]),
    optional("cookieName", { usual: "token" }),
    optional("cookieDomain"),
  ]),
  ...folded("client.fold.openId", [
    switches("openIdSwitches"),
    optional("resources", LINES),
    optional("allowedScopes", LINES),
    optional("postLogoutRedirectURIs", LINES),
    optional("backchannelLogoutURI"),
    optional("jwks", { type: "textarea" }),
  ]),
  ...folded("client.fold.api", [
    optional("resource"),
    optional("scopes", LINES),
    optional("scopePermissions", LINES),
    optional("accessTokenLifetime"),
    switches("apiSwitches"),
  ]),
];

/**
 * For a client that exists, only what it uses stands in the open. `shown` are the form's values, so
 * that its limits stay folded until one of them is edited.
 */
export function withUnusedFolded(
  fields: Field[],
  client: Client,
  shown: Record<string, string | string[] | undefined>,
): Field[] {
  const hasKind = kindOf(client) !== undefined;
  const folds: Record<string, MessageKey | false> = {
    callbackURL: hasKind && !client.callbackURL && "client.fold.token",
    redirectURIs: hasKind && client.redirectURIs.length === 0 && "client.fold.openId",
    strategies: "client.fold.rules",
    switches: "client.fold.rules",
  };
  const refolded = fields.map((field) => {
    const fold = folds[field.name];
    return fold ? { ...field, fold, usual: shown[field.name] } : field;
  });
  const order = [undefined, "client.fold.rules", ...fields.map(({ fold }) => fold)];
  return refolded.sort((one, other) => order.indexOf(one.fold) - order.indexOf(other.fold));
}
