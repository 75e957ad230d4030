import { HOUR } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { selection } from "../../../platform/database/sql.ts";
import type { ReadAheadPart, Table } from "../../core.ts";
import { olderThan } from "../../services/retention.ts";

export interface StoredRecord {
  hash: string;
  sealedPayload: string;
  expiresAt: number;
  userCodeHash: string | null;
  /** So that a token and its grant can be read in one statement. */
  grantId?: string | undefined;
}

export type FoundRecord = Pick<StoredRecord, "hash" | "sealedPayload" | "expiresAt"> & {
  consumedAt: number | null;
};

const upsertRow = prepare(
  "upsert-record",
  `insert into openid_records (hash, sealed_payload, expires_at, user_code_hash, grant_id)
   values (?, ?, ?, ?, ?)
   on conflict (hash) do update set sealed_payload = excluded.sealed_payload,
     expires_at = excluded.expires_at, user_code_hash = excluded.user_code_hash,
     grant_id = excluded.grant_id`,
);

export async function upsertRecord(db: Queries, record: StoredRecord): Promise<void> {
  const { hash, sealedPayload, expiresAt, userCodeHash, grantId } = record;
  await upsertRow(db, hash, sealedPayload, expiresAt, userCodeHash, grantId);
}

const insertRow = prepare<{ hash: string }>(
  "insert-record",
  `insert into openid_records (hash, sealed_payload, expires_at) values (?, ?, ?)
   on conflict (hash) do nothing returning hash`,
);

/** True for one caller only. */
export async function insertRecord(db: Queries, record: StoredRecord): Promise<boolean> {
  return (await insertRow(db, record.hash, record.sealedPayload, record.expiresAt)).length > 0;
}

const RECORD = {
  hash: "record.hash",
  sealedPayload: "record.sealed_payload",
  expiresAt: "record.expires_at",
  consumedAt: "record.consumed_at",
};
const RECORDS = "from openid_records as record";

const selectByHash = prepare<FoundRecord>(
  "record-by-hash",
  `select ${selection(RECORD)} ${RECORDS} where hash = ?`,
);
const selectByUserCode = prepare<FoundRecord>(
  "record-by-user-code",
  `select ${selection(RECORD)} ${RECORDS} where user_code_hash = ? order by expires_at desc limit 1`,
);

export const findRecord: Lookup<[hash: string], FoundRecord | undefined> = lookup(
  async (db, hash) => (await selectByHash(db, hash))[0],
);

export async function findRecordByUserCode(
  db: Queries,
  hash: string,
): Promise<FoundRecord | undefined> {
  return (await selectByUserCode(db, hash))[0];
}

const ASKED_RECORDS = `${RECORDS} where record.hash in (asked_redeemable, asked_access, asked_other)`;

/** For a read-ahead: the grant that the request names, or else that of its record. */
export const IS_ASKED_GRANT = `tokens.id =
  coalesce(asked_token_id, (select record.grant_id ${ASKED_RECORDS} limit 1))`;

export const OPENID_RECORDS: ReadAheadPart<FoundRecord[]> = {
  select: (sql) => sql.list(RECORD, ASKED_RECORDS),
  prime(db, read, _, { redeemable, access, other }): void {
    const records = read();
    for (const hash of [redeemable, access, other].filter((one) => one !== undefined)) {
      findRecord.prime(db, [hash], () => records.find((record) => record.hash === hash));
    }
  },
};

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
