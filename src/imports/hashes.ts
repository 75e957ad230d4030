import { FOREIGN, readForeignHash } from "../core/services/hashing/foreign-hash.ts";
import { BadRow } from "./record.ts";

export interface HashTerms {
  format: string;
  /** Lets a person in without a hash that cannot be used, instead of refusing them. */
  dropsBadHashes: boolean;
}

/** As it is stored. Adds to `notes` if it is left behind. Throws a BadRow. */
export function toStoredHash(
  hash: string | undefined,
  terms: HashTerms,
  notes: string[],
): string | null {
  if (hash === undefined || meansNoPassword(hash, terms.format)) {
    return null;
  }
  const read = readForeignHash(hash);
  if (read.ok) {
    return FOREIGN + hash;
  }
  const cause = /[$:]/.test(hash)
    ? read.cause
    : "it is a plain password, or a bare digest like MD5";
  if (!terms.dropsBadHashes) {
    throw new BadRow(
      `its password hash is refused: ${cause} (--drop-bad-hashes imports it without)`,
    );
  }
  notes.push(`its password hash is left behind: ${cause}`);
  return null;
}

/** Django's mark. In another file, what only begins like it may be someone's password. */
function meansNoPassword(hash: string, format: string): boolean {
  return format === "django" ? hash.startsWith("!") : /^!(?:[A-Za-z\d]{40})?$/.test(hash);
}
