import type { Knex } from "knex";
import { DAY, HOUR } from "../../../platform/clock.ts";
import { insertMissing } from "../../../platform/database/bulk-insert.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { type Prepared, prepare } from "../../../platform/database/prepared.ts";
import type { Table } from "../../core.ts";
import { olderThan } from "../../services/retention.ts";

export interface Passkey {
  id: string;
  accountId: number;
  /** This and the COSE key are in base64url. */
  credentialId: string;
  publicKey: string;
  counter: number;
  name: string;
  createdAt: number;
  usedAt: number | null;
}

function passkeys(db: Queries): Knex.QueryBuilder {
  return db("passkeys").select({
    id: "id",
    accountId: "account_id",
    credentialId: "credential_id",
    publicKey: "public_key",
    counter: "counter",
    name: "name",
    createdAt: "created_at",
    usedAt: "used_at",
  });
}

export function findPasskeys(db: Queries, ...accountIds: number[]): Promise<Passkey[]> {
  return passkeys(db).whereIn("account_id", accountIds).orderBy(["created_at", "id"]);
}

export function findPasskey(db: Queries, credentialId: string): Promise<Passkey | undefined> {
  return passkeys(db).where({ credential_id: credentialId }).first();
}

/** False if any account has this credential already. */
export async function insertPasskey(db: Queries, passkey: Passkey): Promise<boolean> {
  const inserted = db("passkeys").insert(toRow(passkey)).onConflict().ignore();
  return (await inserted.returning("id")).length > 0;
}

export function insertPasskeys(trx: Transaction, all: Passkey[]): Promise<void> {
  return insertMissing(trx, "passkeys", all.map(toRow));
}

function toRow(passkey: Passkey): object {
  return {
    id: passkey.id,
    account_id: passkey.accountId,
    credential_id: passkey.credentialId,
    public_key: passkey.publicKey,
    counter: passkey.counter,
    name: passkey.name,
    created_at: passkey.createdAt,
    used_at: passkey.usedAt,
  };
}

export const findPasskeyOwners: Prepared<{ id: number; value: string }> = prepare(
  "owners-of-passkey",
  "select account_id as id, credential_id as value from passkeys where credential_id in (?)",
);

export async function markPasskeyUsed(
  trx: Transaction,
  id: string,
  counter: number,
  now: number,
): Promise<void> {
  await trx("passkeys").where({ id }).update({ counter, used_at: now });
}

/** False if the account has no such passkey. */
export async function setPasskeyName(
  db: Queries,
  { accountId, id }: Pick<Passkey, "accountId" | "id">,
  name: string,
): Promise<boolean> {
  return (await db("passkeys").where({ id, account_id: accountId }).update({ name })) > 0;
}

export async function deletePasskey(trx: Transaction, id: string): Promise<void> {
  await trx("passkeys").where({ id }).delete();
}

export async function deletePasskeys(
  trx: Transaction,
  accountId: number,
  addedSince: number,
): Promise<void> {
  await trx("passkeys")
    .where({ account_id: accountId })
    .where("created_at", ">=", addedSince)
    .delete();
}

/** False if it was spent already. */
export async function insertSpentChallenge(
  trx: Transaction,
  hash: string,
  expiresAt: number,
): Promise<boolean> {
  const spent = trx("spent_challenges").insert({ hash, expires_at: expiresAt });
  return (await spent.onConflict().ignore().returning("hash")).length > 0;
}

export async function findDeclinedOffer(
  db: Queries,
  accountId: number,
): Promise<number | undefined> {
  const declined = db("declined_passkey_offers").where({ account_id: accountId });
  return (await declined.first("declined_at"))?.declined_at;
}

export async function saveDeclinedOffer(
  trx: Transaction,
  accountId: number,
  now: number,
): Promise<void> {
  await trx("declined_passkey_offers")
    .insert({ account_id: accountId, declined_at: now })
    .onConflict("account_id")
    .merge();
}

/** How long "Not now" holds. */
export const OFFER_PAUSE: number = 180 * DAY;

export const declinedOffersTable: Table = {
  name: "declined_passkey_offers",
  primaryKey: ["account_id"],
  clone: "keep",
  erase: "delete",
  merge: "erase",
  retention: [olderThan("declined_at", OFFER_PAUSE)],
};

export const passkeysTable: Table = {
  name: "passkeys",
  primaryKey: ["id"],
  clone: "keep",
  scrub: async (trx) => void (await trx("passkeys").update({ name: "Passkey" })),
  erase: "delete",
  merge: "by authenticator",
};

export const spentChallengesTable: Table = {
  name: "spent_challenges",
  primaryKey: ["hash"],
  clone: "empty",
  erase: "keep",
  retention: [olderThan("expires_at", HOUR)],
};
