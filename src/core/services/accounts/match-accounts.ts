import type { Reader } from "../../../platform/database/database.ts";
import { findAccountByIdentifier } from "./find-account.ts";
import { findImportedAccounts } from "./list-store.ts";
import { findMatches, type Matches } from "./search-store.ts";
import { spellingsOfSearch } from "./search-terms.ts";

/** By the starts of words in an address, username or name, or by a whole ID. */
export async function matchAccounts(db: Reader, text: string): Promise<Matches> {
  const named = await findAccountByIdentifier(db, text);
  if (named && text.includes("@")) {
    return { accountIds: [named.id], isPartial: false };
  }
  const found = await Promise.all(spellingsOfSearch(text).map((words) => findMatches(db, words)));
  const exact = [...(named ? [named] : []), ...(await findImportedAccounts(db, text.trim()))];
  const ids = [...exact.map(({ id }) => id), ...found.flatMap(({ accountIds }) => accountIds)];
  return { accountIds: [...new Set(ids)], isPartial: found.some(({ isPartial }) => isPartial) };
}
