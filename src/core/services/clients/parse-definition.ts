import type * as z from "zod";
import type { Settings } from "../../../platform/settings/settings.ts";
import { SCOPE_KEYS } from "../../model/api-definition.ts";
import { type Client, isShortSecret, MIN_SECRET_LENGTH } from "../../model/client.ts";
import {
  CLIENT_CONFIG_KEYS,
  CLIENT_KEYS,
  type ClientDefinition,
  clientDefinition,
  contradictionsIn,
  type DefinitionError,
  type Path,
} from "../../model/client-definition.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { knownStrategies } from "../../model/strategies.ts";
import type { Success } from "../../outcome.ts";

/** The first mistake, and all of them for a form that can show them. */
export type BadDefinition = Refused<"bad_client">;

const KEYS = [...CLIENT_KEYS, ...CLIENT_CONFIG_KEYS.map((key) => `config.${key}`)];

const SHORT_SECRET: DefinitionError = {
  path: ["secret"],
  cause: `must have at least ${MIN_SECRET_LENGTH} characters in strict mode (FOYER_STRICT); generate one with: openssl rand -hex 32`,
};

/** `stored` is the client that this replaces. It may go on naming a provider that has been removed. */
export function parseDefinition(
  input: unknown,
  settings: Pick<Settings, "isStrict"> & Partial<Pick<Settings, "providers">>,
  stored?: Client,
): Success<{ definition: ClientDefinition }> | BadDefinition {
  const parsed = clientDefinition.safeParse(input);
  const isTooShort = settings.isStrict && parsed.data?.secret && isShortSecret(parsed.data.secret);
  const mistakes = [
    ...(parsed.success
      ? [...(isTooShort ? [SHORT_SECRET] : []), ...contradictionsIn(parsed.data)]
      : mistakesIn(parsed.error.issues)),
    ...unknownStrategies(input, knownStrategies(settings), stored?.disabledStrategies ?? []),
  ];
  if (parsed.success && mistakes.length === 0) {
    return { ok: true, definition: parsed.data };
  }
  return refuseDefinition(mistakes);
}

function unknownStrategies(input: unknown, known: string[], kept: string[]): DefinitionError[] {
  const named: unknown = Object(Object(input).config).disableStrategies;
  const cause = `must be one of ${known.join(", ")}`;
  return (Array.isArray(named) ? named : []).flatMap((name, index) =>
    typeof name === "string" && !known.includes(name) && !kept.includes(name)
      ? { path: ["config", "disableStrategies", index], cause }
      : [],
  );
}

/** For at least one mistake. */
export function refuseDefinition(mistakes: DefinitionError[]): BadDefinition {
  const first = mistakes[0] as DefinitionError;
  return refuse("bad_client", { path: first.path, cause: causeWithItem(first), mistakes });
}

/** To follow the path of a mistake. */
export function causeWithItem({ item, cause }: DefinitionError): string {
  return item === undefined ? cause : `${JSON.stringify(item)} ${cause}`;
}

/** A misspelt key comes first, as it is usually why another one is missing. */
function mistakesIn(issues: z.core.$ZodIssue[]): DefinitionError[] {
  const misspelt = issues.filter((issue) => issue.code === "unrecognized_keys");
  const others = issues.filter((issue) => issue.code !== "unrecognized_keys");
  return [
    ...misspelt.map(({ path, keys: [key = ""] }) => ({
      path: [...(path as Path), key],
      cause: `is not a known key; ${suggest(key, path[0] === "scopes" ? SCOPE_KEYS : KEYS)}`,
    })),
    ...others.map(({ path, message }) => ({ path: path as Path, cause: message })),
  ];
}

function suggest(unknownKey: string, known: string[]): string {
  const letters = (key: string): string => key.replace(/^config\.|[^a-z]/gi, "").toLowerCase();
  const meant = known.find((key) => letters(key) === letters(unknownKey));
  return meant ? `did you mean ${meant}?` : `use ${known.join(", ")}`;
}
