import type { Knex } from "knex";
import { HOUR } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";
import { olderThan } from "../../services/retention.ts";

export interface StoredRecord {
  hash: string;
  sealedPayload: string;
  expiresAt: number;
  userCodeHash: string | null;
}

export type FoundRecord = Pick<StoredRecord, "sealedPayload"> & { consumedAt: number | null };

function insertion(db: Queries, record: StoredRecord): Knex.QueryBuilder {
  return db("openid_records").insert({
    hash: record.hash,
    sealed_payload: record.sealedPayload,
    expires_at: record.expiresAt,
    user_code_hash: record.userCodeHash,
  });
}

export async function upsertRecord(db: Queries, record: StoredRecord): Promise<void> {
  await insertion(db, record).onConflict("hash").merge();
}

/** True for one caller only. */
export async function insertRecord(db: Queries, record: StoredRecord): Promise<boolean> {
  return (await insertion(db, record).onConflict("hash").ignore().returning("hash")).length > 0;
}

function newest(rows: Knex.QueryBuilder): Promise<FoundRecord | undefined> {
  return rows
    .orderBy("expires_at", "desc")
    .first({ sealedPayload: "sealed_payload", consumedAt: "consumed_at" });
}

export function findRecord(db: Queries, hash: string): Promise<FoundRecord | undefined> {
  return newest(db("openid_records").where({ hash }));
}

export function findRecordByUserCode(db: Queries, hash: string): Promise<FoundRecord | undefined> {
  return newest(db("openid_records").where({ user_code_hash: hash }));
}

/** True for one caller only. */
export async function markConsumed(db: Queries, hash: string, now: number): Promise<boolean> {
  const unused = db("openid_records").where({ hash, consumed_at: null });
  return (await unused.update({ consumed_at: now })) > 0;
}

export async function deleteRecord(db: Queries, hash: string): Promise<void> {
  await db("openid_records").where({ hash }).delete();
}

export const openIdRecordsTable: Table = {
  name: "openid_records",
  primaryKey: ["hash"],
  clone: "empty",
  erase: "keep",
  // An expired device code is still told from an unknown one.
  retention: [olderThan("expires_at", HOUR)],
  sealed: { purpose: "openid", columns: ["sealed_payload"] },
};
