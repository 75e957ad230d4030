import { randomUUID } from "node:crypto";
import * as z from "zod";
import { batchedByKey } from "../../../platform/database/batched.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { type Prepared, prepare } from "../../../platform/database/prepared.ts";
import type { AccountExport, Table } from "../../core.ts";
import type { Account, AccountState, EmailProof } from "../../model/account.ts";
import { ADMIN_ROLES, type AdminRole } from "../../model/admin-role.ts";
import type { EmailAddress } from "../../model/email-address.ts";
import type { Language } from "../../model/language.ts";
import type { Username } from "../../model/username.ts";
import { noteFormerEmail } from "./former-email-store.ts";
import { insertFormerUsername } from "./former-username-store.ts";
import { insertTerms, replaceTerms } from "./search-store.ts";

export interface AccountRow {
  id: number;
  uuid: string;
  imported_id: string | null;
  state: AccountState;
  email: string | null;
  email_verified_at: number | null;
  mailbox_proved_at: number | null;
  email_added_at: number | null;
  email_is_assumed: number | null;
  username: string | null;
  totp_added_at: number | null;
  sealed_recovery_key: string | null;
  recovery_key_set_at: number | null;
  recovery_misses: number;
  password_hash: string | null;
  password_set_at: number | null;
  password_is_generated: number | null;
  name: string | null;
  language: Language;
  permissions: string;
  admin_role: AdminRole | null;
  created_at: number;
  last_failed_at: number | null;
  revision: number;
}

export const ACCOUNT_COLUMNS = `accounts.id, uuid, imported_id, state, email, email_verified_at,
  mailbox_proved_at, email_added_at, username, totp_added_at, sealed_recovery_key,
  recovery_key_set_at, recovery_misses, password_hash, password_set_at, password_is_generated,
  email_is_assumed, name, language, permissions, admin_role, created_at, last_failed_at, revision`;

const COUNT_SHARDS = 32;

/** What is left out stays as it is. */
export type AccountChanges = Partial<
  Omit<
    Account,
    "id" | "uuid" | "email" | "username" | "totpAddedAt" | "createdAt" | "lastFailedAt" | "revision"
  > & {
    email: EmailAddress | null;
    username: Username | null;
  }
>;

export type NewAccount = AccountChanges & Pick<Account, "state" | "language" | "permissions">;

export function toAccount(row: AccountRow): Account {
  const verifiedAs = row.mailbox_proved_at === null ? "vouched" : "mailbox";
  return {
    id: row.id,
    uuid: row.uuid,
    // A deleted account keeps only a hash of it.
    importedID: row.state === "deleted" ? null : row.imported_id,
    state: row.state,
    email: row.email,
    emailProof: row.email_verified_at === null ? "none" : verifiedAs,
    emailAddedAt: row.email_added_at,
    emailIsAssumed: row.email_is_assumed === 1,
    username: row.username,
    totpAddedAt: row.totp_added_at,
    recoveryKeyHash: row.sealed_recovery_key,
    recoveryKeySetAt: row.recovery_key_set_at,
    recoveryMisses: row.recovery_misses,
    passwordHash: row.password_hash,
    passwordSetAt: row.password_set_at,
    passwordIsGenerated: row.password_is_generated === 1,
    name: row.name,
    language: row.language,
    permissions: JSON.parse(row.permissions),
    adminRole: row.admin_role,
    createdAt: row.created_at,
    lastFailedAt: row.last_failed_at,
    revision: row.revision,
  };
}

function toColumns(changes: AccountChanges, now: number): object {
  const { email, emailProof, username, passwordIsGenerated: isGenerated } = changes;
  const columns = {
    imported_id: changes.importedID,
    state: changes.state,
    email: email === null ? null : email?.text,
    email_key: email === null ? null : email?.key,
    ...(changes.state === "deleted" && { former_emails: null }),
    ...(emailProof && proofColumns(emailProof, now)),
    email_added_at: changes.emailAddedAt,
    ...(changes.emailIsAssumed && { email_is_assumed: 1 }),
    username: username === null ? null : username?.text,
    username_key: username === null ? null : username?.key,
    sealed_recovery_key: changes.recoveryKeyHash,
    recovery_key_set_at: changes.recoveryKeySetAt,
    recovery_misses: changes.recoveryMisses,
    password_hash: changes.passwordHash,
    password_set_at: changes.passwordSetAt,
    password_is_generated: isGenerated === undefined ? undefined : Number(isGenerated),
    name: changes.name,
    language: changes.language,
    permissions: changes.permissions && JSON.stringify(changes.permissions),
    admin_role: changes.state === "deleted" ? null : changes.adminRole,
  };
  return Object.fromEntries(Object.entries(columns).filter(([, value]) => value !== undefined));
}

function proofColumns(proof: EmailProof, now: number): object {
  return {
    email_verified_at: proof === "none" ? null : now,
    mailbox_proved_at: proof === "mailbox" ? now : null,
    email_is_assumed: null,
  };
}

/** Claim its identifiers first. */
export async function insertAccount(
  trx: Transaction,
  account: NewAccount,
  now: number,
): Promise<Account> {
  const [row] = await trx("accounts")
    .insert({ ...toColumns(account, now), uuid: randomUUID(), created_at: now })
    .returning("*");
  const inserted = toAccount(row);
  await insertTerms(trx, [inserted]);
  await adjustAccountCount(trx, row.id, 1);
  return inserted;
}

/** Call with the account locked. Returns it as it is afterwards. */
export async function updateAccount(
  trx: Transaction,
  { id, email, username }: Account,
  changes: AccountChanges,
  now: number,
): Promise<Account> {
  const [row] = await trx("accounts")
    .where({ id })
    // `uuid` keeps the statement valid when nothing changes.
    .update({ uuid: trx.ref("uuid"), ...toColumns(changes, now) })
    .returning("*");
  const updated = toAccount(row);
  if (username !== null && changes.username !== undefined && updated.username !== username) {
    await insertFormerUsername(trx, id, username);
  }
  if (email !== null && updated.email !== email && updated.state !== "deleted") {
    await noteFormerEmail(trx, id, email);
  }
  if ([changes.email, changes.username, changes.name].some((one) => one !== undefined)) {
    await replaceTerms(trx, updated);
  }
  return updated;
}

const selectWhere = (name: string, condition: string): Prepared<AccountRow> =>
  prepare(name, `select ${ACCOUNT_COLUMNS} from accounts where ${condition}`);

const lockWhere = (name: string, condition: string): Prepared<AccountRow> =>
  prepare(
    name,
    `update accounts set revision = revision + 1 where ${condition} returning ${ACCOUNT_COLUMNS}`,
  );

const byEmail = batchedByKey<AccountRow>(
  "accounts-by-email",
  { table: "accounts", column: "email_key", type: "text" },
  ACCOUNT_COLUMNS,
);
const byUsername = selectWhere("account-by-username", "username_key = ?");
const byUuid = selectWhere("account-by-uuid", "uuid = ?");
const lockedById = lockWhere("lock-account", "id = ?");
const lockedByEmail = lockWhere("lock-account-by-email", "email_key = ?");

type Found = Promise<Account | undefined>;

export function findAccountByEmail(db: Queries, { key }: EmailAddress): Found {
  return byEmail(db, key).then((row) => row && toAccount(row));
}

export function findAccountByUsername(db: Queries, { key }: Username): Found {
  return byUsername(db, key).then(firstAccount);
}

export const findAccountByUuid: Lookup<[uuid: string], Account | undefined> = lookup((db, uuid) =>
  byUuid(db, uuid).then(firstAccount),
);

/** Reads the account afresh, and holds off other changes to it until the transaction ends. */
export function lockAccount(trx: Transaction, id: number): Found {
  return lockedById(trx, id).then(firstAccount);
}

export function lockAccountByEmail(trx: Transaction, { key }: EmailAddress): Found {
  return lockedByEmail(trx, key).then(firstAccount);
}

function firstAccount([row]: AccountRow[]): Account | undefined {
  return row && toAccount(row);
}

/** Spread over several rows, so that sign-ups seldom wait for each other. */
export async function adjustAccountCount(trx: Transaction, id: number, by: number): Promise<void> {
  await trx("account_counts")
    .insert({ shard: id % COUNT_SHARDS, accounts: by })
    .onConflict("shard")
    .merge({ accounts: trx.raw("account_counts.accounts + ?", [by]) });
}

/** The accounts that have left this address after `since`. */
export function findReservations(
  db: Queries,
  email: EmailAddress,
  since: number,
): Promise<number[]> {
  return db("email_changes")
    .where({ old_email_key: email.key })
    .where("confirmed_at", ">", since)
    .pluck("account_id");
}

/** No mail leaves for the domain `invalid` (RFC 2606). */
async function scrubAccounts(trx: Transaction): Promise<void> {
  const standIn = trx.raw("'user-' || id || '@example.invalid'");
  // In two steps, as a stand-in may be the present address of another account.
  await trx("accounts").update({ email_key: null, former_emails: null, name: null });
  await trx("accounts").whereNotNull("email").update({ email: standIn, email_key: standIn });
  await trx("accounts").where("imported_id", "like", "%@%").update({ imported_id: null });
}

/** Only a line of Foyer's own format can have the key, so no other system's roles come along. */
const roleExport: AccountExport<{ adminRole?: AdminRole | null }> = {
  schema: z.object({ adminRole: z.enum(ADMIN_ROLES).nullish() }),
  read: () => Promise.resolve(({ adminRole }) => (adminRole ? { adminRole } : {})),
  columns: ({ adminRole }) => ({ admin_role: adminRole ?? null }),
};

/** A deleted account's row stays, emptied, so that its IDs never come to mean someone else. */
export const accountsTable: Table = {
  name: "accounts",
  primaryKey: ["id"],
  clone: "keep",
  scrub: scrubAccounts,
  erase: "keep",
  sealed: { purpose: "recovery-key", columns: ["sealed_recovery_key"] },
  export: roleExport,
};

export const accountCountsTable: Table = {
  name: "account_counts",
  primaryKey: ["shard"],
  clone: "keep",
  erase: (trx, { id }) => adjustAccountCount(trx, id, -1),
};

export async function deleteRowsOf(
  trx: Transaction,
  table: string,
  { id }: Account,
): Promise<void> {
  await trx(table).where({ account_id: id }).delete();
}
