import type { Account } from "./account.ts";
import type { Client } from "./client.ts";
import { normalize } from "./unicode.ts";

export interface Username {
  /** As typed, less the space around it. */
  text: string;
  /** Equal for every spelling of one name. */
  key: string;
}

// No `@`, which marks an address, and no `:`, which ends a name in Basic authentication.
const USERNAME = /^[\p{L}\p{N}_.+-][\p{L}\p{M}\p{N}_.+-]{0,63}$/u;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;
/** An account without a username goes by its UUID, which nobody else may take as a name. */
export const UUID: RegExp = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;

export function parseUsername(typed: string): Username | undefined {
  const text = typed.trim();
  const key = normalize(normalize(text).toLowerCase());
  return USERNAME.test(key) && !INVISIBLE.test(key) && !UUID.test(key) ? { text, key } : undefined;
}

/** What apps take as it is. Gitea makes `a-e` of `a+é`, and so could make another account's name. */
const PLAIN_USERNAME = /^(?=.{1,40}$)[A-Za-z\d]+(?:[._-][A-Za-z\d]+)*$/;

/**
 * OpenID's `preferred_username`. A client with `username` in its `claims` always gets one that it can
 * use. Other clients get no stand-in, as they may fall back on the address.
 */
export function preferredUsername(
  { username, uuid }: Pick<Account, "username" | "uuid">,
  client: Pick<Client, "claims"> | undefined,
): string | undefined {
  if (!client?.claims.includes("username")) {
    return username ?? undefined;
  }
  return username !== null && PLAIN_USERNAME.test(username) ? username : uuid;
}
