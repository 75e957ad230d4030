import type { z } from "zod";
import type { Refusal, Success } from "../outcome.ts";
import { refuse } from "../outcome.ts";
import type { ClientDefinition } from "./definition.ts";
import { CLIENT_CONFIG_KEYS, CLIENT_KEYS, clientDefinition } from "./definition.ts";
export type Path = (string | number)[];

export type BadDefinition = Refusal<"bad_client", { path: Path; cause: string }>;

export function parseDefinition(
  written: unknown,
): Success<{ definition: ClientDefinition }> | BadDefinition {
  const parsed = clientDefinition.safeParse(written);
  return parsed.success
    ? { ok: true, definition: parsed.data }
    : refuse("bad_client", explain(parsed.error.issues));
}

/** A misspelt key comes first, as it is usually why another one is missing. */
function explain(issues: z.core.$ZodIssue[]): { path: Path; cause: string } {
  const unknownKeys = issues.find((issue) => issue.code === "unrecognized_keys");
  if (unknownKeys) {
    const [key = ""] = unknownKeys.keys;
    const path = [...(unknownKeys.path as Path), key];
    return { path, cause: `is not a known key; ${suggest(key)}` };
  }
  const [first] = issues;
  return { path: (first?.path ?? []) as Path, cause: first?.message ?? "is not valid" };
}

function suggest(unknownKey: string): string {
  const known = [...CLIENT_KEYS, ...CLIENT_CONFIG_KEYS.map((key) => `config.${key}`)];
  const letters = (key: string): string => key.replace(/^config\.|[^a-z]/gi, "").toLowerCase();
  const meant = known.find((key) => letters(key) === letters(unknownKey));
  return meant ? `did you mean ${meant}?` : `use ${known.join(", ")}`;
}
