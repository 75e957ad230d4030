import type { Context } from "../../http/context.ts";

/**
 * The parts of the account page. They share one route, as every name under `/account/` is one that
 * no upstream provider can have.
 */
export const ACCOUNT_PATHS = {
  profile: "/account",
  security: "/account?section=security",
  devices: "/account?section=devices",
  apps: "/account?section=apps",
  data: "/account?section=data",
} as const;

export type AccountSection = keyof typeof ACCOUNT_PATHS;

/** A link that names none, like the way back from a provider, opens the one that it is about. */
export function accountSectionOf({ state: { query } }: Context): AccountSection {
  const named = String(query.get("section"));
  if (Object.hasOwn(ACCOUNT_PATHS, named)) {
    return named as AccountSection;
  }
  if (query.has("provider") || query.get("done") === "connect") {
    return "security";
  }
  return query.has("devices") ? "devices" : "profile";
}
