import type { Queries } from "../../platform/database/database.ts";
import type { Account } from "./account.ts";
import { parseEmailAddress } from "./email-address.ts";
import { findAccountByEmail, findAccountByUsername } from "./store.ts";
import { parseUsername } from "./username.ts";

/** Takes an address or a username: no text can be both. */
export async function findAccountByIdentifier(
  db: Queries,
  identifier: string,
): Promise<Account | undefined> {
  const email = parseEmailAddress(identifier);
  if (email) {
    return findAccountByEmail(db, email);
  }
  const username = parseUsername(identifier);
  return username && findAccountByUsername(db, username);
}
