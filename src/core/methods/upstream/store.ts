import { insertMissing } from "../../../platform/database/bulk-insert.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { columnsOf, selection } from "../../../platform/database/sql.ts";
import type { Provider } from "../../../platform/settings/provider-names.ts";
import type { ReadAheadPart, Table } from "../../core.ts";

/** Known by provider and subject. Its address and name are only for show. */
export interface Identity {
  provider: Provider;
  subject: string;
  accountId: number;
  email: string | null;
  name: string | null;
  createdAt: number;
}

export async function findIdentityOwner(
  db: Queries,
  { provider, subject }: Pick<Identity, "provider" | "subject">,
): Promise<number | undefined> {
  const [accountId] = await db("identities").where({ provider, subject }).pluck("account_id");
  return accountId;
}

const IDENTITY = {
  ...columnsOf("identities", ["provider", "subject", "email", "name"]),
  accountId: "identities.account_id",
  createdAt: "identities.created_at",
};
const OLDEST_FIRST = "identities.created_at, provider";

const selectIdentities = prepare<Identity>(
  "identities",
  `select ${selection(IDENTITY)} from identities where account_id in (?) order by ${OLDEST_FIRST}`,
);

export const findIdentities: Lookup<[accountIds: number[]], Identity[]> = lookup((db, accountIds) =>
  selectIdentities(db, accountIds),
);

export const IDENTITIES: ReadAheadPart<Identity[]> = {
  select: (sql) =>
    sql.list(IDENTITY, "from identities where identities.account_id = accounts.id", OLDEST_FIRST),
  prime: (db, read, token) => token && findIdentities.prime(db, [[token.account.id]], read),
};

export async function insertIdentity(trx: Transaction, identity: Identity): Promise<void> {
  await trx("identities").insert(toRow(identity));
}

export function insertIdentities(trx: Transaction, identities: Identity[]): Promise<void> {
  return insertMissing(trx, "identities", identities.map(toRow));
}

function toRow({ provider, subject, email, name, accountId, createdAt }: Identity): object {
  return { provider, subject, email, name, account_id: accountId, created_at: createdAt };
}

const selectOwners = prepare<{ id: number; value: string }>(
  "owners-of-identity",
  `select account_id as id, provider || ' ' || subject as value
   from identities where provider in (?) and subject in (?)`,
);

/** Each value is a provider and a subject, with a space between them. */
export function findIdentityOwners(
  db: Queries,
  values: string[],
): Promise<{ id: number; value: string }[]> {
  const pairs = values.map((value) => value.split(" "));
  const providers = new Set(pairs.map(([provider = ""]) => provider));
  return selectOwners(
    db,
    [...providers],
    pairs.map(([, subject = ""]) => subject),
  );
}

export async function deleteIdentities(
  trx: Transaction,
  accountId: number,
  addedSince: number,
): Promise<void> {
  await trx("identities")
    .where({ account_id: accountId })
    .where("created_at", ">=", addedSince)
    .delete();
}

/** False if there was none. */
export async function deleteIdentitiesAt(
  trx: Transaction,
  accountId: number,
  provider: Provider,
): Promise<boolean> {
  return (await trx("identities").where({ account_id: accountId, provider }).delete()) > 0;
}

/** From another system, whose word on the address the operator has taken. */
export async function wasImported(db: Queries, accountId: number): Promise<boolean> {
  const imported = db("accounts").where({ id: accountId }).whereNotNull("imported_from");
  return (await imported.first("id")) !== undefined;
}

export const identitiesTable: Table = {
  name: "identities",
  primaryKey: ["provider", "subject"],
  clone: "keep",
  scrub: async (trx) => void (await trx("identities").update({ email: null, name: null })),
  erase: "delete",
  merge: "by authenticator",
};
