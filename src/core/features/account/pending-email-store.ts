import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { selection } from "../../../platform/database/sql.ts";
import type { ReadAheadPart } from "../../core.ts";

/** The link that would confirm a new address. It may have expired. */
interface ChangeLink {
  accountId: number;
  expiresAt: number;
}

const LINK = { accountId: "link.account_id", expiresAt: "link.expires_at" };
const LINKS = "from tokens as link where link.purpose = 'confirm-email' and link.ended_at is null";

const selectLinks = prepare<ChangeLink>(
  "change-links",
  `select ${selection(LINK)} ${LINKS} and link.account_id in (?)`,
);

export const findChangeLinks: Lookup<[accountIds: number[]], ChangeLink[]> = lookup(
  (db, accountIds) => selectLinks(db, accountIds),
);

export const CHANGE_LINKS: ReadAheadPart<ChangeLink[]> = {
  select: (sql) => sql.list(LINK, `${LINKS} and link.account_id = accounts.id`),
  prime: (db, read, token) => token && findChangeLinks.prime(db, [[token.account.id]], read),
};
