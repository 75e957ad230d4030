import type { Queries } from "../../../platform/database/database.ts";
import type { Account } from "../../model/account.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { parseUsername, UUID } from "../../model/username.ts";
import { findAccountByEmail, findAccountByUsername, findAccountByUuid } from "./store.ts";

/** Takes an address, a username or an account's UUID: no text can be two of them. */
export async function findAccountByIdentifier(
  db: Queries,
  identifier: string,
): Promise<Account | undefined> {
  const email = parseEmailAddress(identifier);
  if (email) {
    return findAccountByEmail(db, email);
  }
  const uuid = identifier.trim().toLowerCase();
  if (UUID.test(uuid)) {
    return findAccountByUuid(db, uuid);
  }
  const username = parseUsername(identifier);
  return username && findAccountByUsername(db, username);
}
