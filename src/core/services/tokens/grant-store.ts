import type { Queries } from "../../../platform/database/database.ts";
import { lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Sql } from "../../../platform/database/sql.ts";
import type { ReadAheadPart } from "../../core.ts";
import type { NewToken } from "../../model/token.ts";

/** The grants of one sign-in by one protocol, and when the last of them expires. */
interface GrantRun {
  protocol: string;
  provedAt: number | null;
  expiresAt: number;
}

const listRuns = (sql: Sql, accountId: string, sessionId: string, clientID: string): string =>
  sql.list(
    { protocol: "runs.protocol", provedAt: "runs.proved_at", expiresAt: "runs.last" },
    `from (
       select own.protocol, own.proved_at, max(own.expires_at) as last from tokens as own
       where own.account_id = ${accountId} and own.session_id = ${sessionId}
         and own.client_id = ${clientID} and own.purpose = 'grant' and own.ended_at is null
       group by 1, 2
     ) as runs`,
  );

const selectRuns = prepare<{ runs: string }>(
  "grants-of-session",
  (sql) => `select ${listRuns(sql, "?", "?", "?")} as runs`,
);

const findRuns = lookup(
  async (db, accountId: number, sessionId: string | undefined, clientID: string | null) => {
    const [row] = await selectRuns(db, accountId, sessionId, clientID);
    return JSON.parse(row?.runs ?? "[]") as GrantRun[];
  },
);

/** Whether the same sign-in has been passed on to the same client, and still holds there. */
export async function hasGrantLike(db: Queries, grant: NewToken): Promise<boolean> {
  const runs = await findRuns(db, grant.accountId, grant.sessionId, grant.clientID);
  return runs.some(
    ({ protocol, provedAt, expiresAt }) =>
      protocol === grant.protocol && provedAt === grant.provedAt && expiresAt > grant.issuedAt,
  );
}

/** Those that the browser session has at the client which asks. */
export const EARLIER_GRANTS: ReadAheadPart<GrantRun[]> = {
  select: (sql) => listRuns(sql, "accounts.id", "tokens.id", "asked_client_id"),
  prime(db, read, session, { clientID }): void {
    if (session && clientID) {
      findRuns.prime(db, [session.account.id, session.id, clientID], read);
    }
  },
};
