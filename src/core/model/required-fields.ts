import type { Activity, Core } from "../core.ts";
import { allowsStrategy, type Client } from "./client.ts";
import { type CredentialField, type RateLimited, type Refused, refuse } from "./refusals.ts";
import type { RequestMeta } from "./request-meta.ts";

export type MissingCredentials = Refused<"missing_credentials">;

export type PasswordGateRefusal = RateLimited | Refused<"strategy_disabled">;

/** The guards that signing up and signing in with a password have in common. */
export async function admitPasswordRequest(
  core: Core,
  activity: Activity,
  { client, meta }: { client?: Client | undefined; meta: RequestMeta },
): Promise<PasswordGateRefusal | undefined> {
  const limited = await core.rateLimits.count(activity, meta);
  const isAllowed = !client || allowsStrategy(client, "password");
  return limited ?? (isAllowed ? undefined : refuse("strategy_disabled"));
}

export function checkPresent(
  fields: Partial<Record<CredentialField, string | undefined>>,
): MissingCredentials | undefined {
  const missing = (Object.keys(fields) as CredentialField[]).filter(
    (field) => fields[field] === undefined,
  );
  return missing.length > 0 ? refuse("missing_credentials", { missing }) : undefined;
}

export function unlessBlank(typed: string | undefined): string | undefined {
  return typed?.trim() ? typed : undefined;
}
