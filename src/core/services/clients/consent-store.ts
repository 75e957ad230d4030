import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import type { ReadAheadPart, Table } from "../../core.ts";
import type { Access } from "../../model/access.ts";

/** What a person has allowed a third party. */
export interface Consent {
  id: string;
  clientID: string;
  access: Access;
  /** When it was last given or widened. */
  givenAt: number;
}

/** Newest first. */
export async function findConsents(
  db: Queries,
  accountId: number,
  clientID?: string,
): Promise<Consent[]> {
  const rows: (Omit<Consent, "access"> & { access: string })[] = await db("consents")
    .where({ account_id: accountId, ...(clientID && { client_id: clientID }) })
    .orderBy([{ column: "given_at", order: "desc" }, "id"])
    .select("id", "client_id as clientID", "access", "given_at as givenAt");
  return rows.map((row) => ({ ...row, access: JSON.parse(row.access) }));
}

export const findConsentedAccess: Lookup<
  [accountId: number, clientID: string],
  Access | undefined
> = lookup(
  async (db, accountId, clientID) => (await findConsents(db, accountId, clientID))[0]?.access,
);

/** To the client of a grant. A browser session has none, so there it is to the one that asks. */
export const CONSENT: ReadAheadPart<{ access: string } | null> = {
  select: (sql) =>
    sql.object(
      { access: "access" },
      `from consents where consents.account_id = accounts.id and consents.client_id =
         case when tokens.purpose = 'grant' then tokens.client_id else asked_client_id end`,
    ),
  prime(db, read, token, asked): void {
    const clientID = token?.purpose === "grant" ? token.clientID : asked.clientID;
    if (token && clientID) {
      findConsentedAccess.prime(db, [token.account.id, clientID], () => {
        const row = read();
        return row ? JSON.parse(row.access) : undefined;
      });
    }
  },
};

/** One that there is already keeps its ID. */
export async function upsertConsent(
  trx: Transaction,
  accountId: number,
  { id, clientID, access, givenAt }: Consent,
  { isSelfRegistered }: { isSelfRegistered: boolean },
): Promise<void> {
  await trx("consents")
    .insert({
      id,
      account_id: accountId,
      client_id: clientID,
      self_registered_id: isSelfRegistered ? clientID : null,
      access: JSON.stringify(access),
      given_at: givenAt,
    })
    .onConflict(["account_id", "client_id"])
    .merge(["access", "given_at"]);
}

export async function deleteConsents(
  trx: Transaction,
  {
    accountId,
    clientID,
  }: { accountId: number; clientID?: string } | { accountId?: number; clientID: string },
): Promise<void> {
  await trx("consents")
    .where({
      ...(accountId !== undefined && { account_id: accountId }),
      ...(clientID !== undefined && { client_id: clientID }),
    })
    .delete();
}

export const consentsTable: Table = {
  name: "consents",
  primaryKey: ["id"],
  clone: "empty",
  erase: "delete",
  merge: "erase",
};
