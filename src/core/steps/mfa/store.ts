import { insertMissing } from "../../../platform/database/bulk-insert.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { selection } from "../../../platform/database/sql.ts";
import type { ReadAheadPart, Table } from "../../core.ts";
import { endBrowserTrust } from "../../services/tokens/sessions.ts";

export interface TotpSecrets {
  sealedSecret: string | null;
  /** A list of those that merges have brought. */
  sealedMergedSecrets: string | null;
  /** No code of this step or an earlier one counts again. */
  lastStep: number | null;
  /** One that is yet to be confirmed with a code. */
  sealedTentative: string | null;
  tentativeExpiresAt: number | null;
  tentativeMisses: number;
  sealedBackupCodes: string | null;
}

export function findTotpSecrets(db: Queries, accountId: number): Promise<TotpSecrets | undefined> {
  return db("totp_secrets").where({ account_id: accountId }).first({
    sealedSecret: "sealed_secret",
    sealedMergedSecrets: "sealed_merged_secrets",
    lastStep: "last_step",
    sealedTentative: "sealed_tentative",
    tentativeExpiresAt: "tentative_expires_at",
    tentativeMisses: "tentative_misses",
    sealedBackupCodes: "sealed_backup_codes",
  });
}

export async function saveTentativeSecret(
  trx: Transaction,
  accountId: number,
  sealed: string,
  expiresAt: number,
): Promise<void> {
  await trx("totp_secrets")
    .insert({
      account_id: accountId,
      sealed_tentative: sealed,
      tentative_expires_at: expiresAt,
      tentative_misses: 0,
    })
    .onConflict("account_id")
    .merge();
}

export async function countTentativeMiss(trx: Transaction, accountId: number): Promise<void> {
  await trx("totp_secrets").where({ account_id: accountId }).increment("tentative_misses");
}

export async function activateTentativeSecret(
  trx: Transaction,
  accountId: number,
  step: number,
  now: number,
): Promise<void> {
  await trx("totp_secrets")
    .where({ account_id: accountId })
    .update({
      sealed_secret: trx.ref("sealed_tentative"),
      sealed_merged_secrets: null,
      last_step: step,
      sealed_tentative: null,
      tentative_expires_at: null,
    });
  // A replaced secret is no newly added factor, which an undo would remove.
  await markTotpAdded(trx, accountId, now);
  await endBrowserTrust(trx, accountId, now);
}

async function markTotpAdded(trx: Transaction, id: number, now: number): Promise<void> {
  await trx("accounts").where({ id, totp_added_at: null }).update({ totp_added_at: now });
}

/** An enrolment that was begun ends, as finishing it would replace these secrets without a code. */
export async function saveMergedTotp(
  trx: Transaction,
  accountId: number,
  totp: Pick<TotpSecrets, "sealedSecret" | "sealedMergedSecrets" | "lastStep">,
  now: number,
): Promise<void> {
  await trx("totp_secrets")
    .insert({
      account_id: accountId,
      sealed_secret: totp.sealedSecret,
      sealed_merged_secrets: totp.sealedMergedSecrets,
      merged_at: now,
      last_step: totp.lastStep,
      sealed_tentative: null,
      tentative_expires_at: null,
    })
    .onConflict("account_id")
    .merge();
  await markTotpAdded(trx, accountId, now);
}

export async function saveLastStep(
  trx: Transaction,
  accountId: number,
  step: number,
): Promise<void> {
  await trx("totp_secrets").where({ account_id: accountId }).update({ last_step: step });
}

/** With a time if they are new, and not just fewer. */
export async function saveBackupCodes(
  trx: Transaction,
  accountId: number,
  sealed: string,
  madeAt?: number,
): Promise<void> {
  await trx("totp_secrets")
    .where({ account_id: accountId })
    .update({ sealed_backup_codes: sealed, backup_codes_made_at: madeAt });
}

/** Backup codes, and the apps that a merge has brought. */
export async function deleteTotpAdditions(
  trx: Transaction,
  accountId: number,
  madeSince: number,
): Promise<void> {
  await trx("totp_secrets")
    .where({ account_id: accountId })
    .where("backup_codes_made_at", ">=", madeSince)
    .update({ sealed_backup_codes: null });
  await trx("totp_secrets")
    .where({ account_id: accountId })
    .where("merged_at", ">=", madeSince)
    .update({ sealed_merged_secrets: null });
}

export async function deleteTotp(trx: Transaction, accountId: number): Promise<void> {
  await trx("totp_secrets").where({ account_id: accountId }).delete();
  await trx("accounts").where({ id: accountId }).update({ totp_added_at: null });
}

export interface ConfirmedTotp
  extends Pick<
    TotpSecrets,
    "sealedSecret" | "sealedMergedSecrets" | "lastStep" | "sealedBackupCodes"
  > {
  accountId: number;
  backupCodesMadeAt: number | null;
}

export function findConfirmedTotps(db: Queries, accountIds: number[]): Promise<ConfirmedTotp[]> {
  return db("totp_secrets").whereIn("account_id", accountIds).whereNotNull("sealed_secret").select({
    accountId: "account_id",
    sealedSecret: "sealed_secret",
    sealedMergedSecrets: "sealed_merged_secrets",
    lastStep: "last_step",
    sealedBackupCodes: "sealed_backup_codes",
    backupCodesMadeAt: "backup_codes_made_at",
  });
}

export function insertConfirmedTotps(trx: Transaction, totps: ConfirmedTotp[]): Promise<void> {
  const rows = totps.map((totp) => ({
    account_id: totp.accountId,
    sealed_secret: totp.sealedSecret,
    sealed_merged_secrets: totp.sealedMergedSecrets,
    last_step: totp.lastStep,
    sealed_backup_codes: totp.sealedBackupCodes,
    backup_codes_made_at: totp.backupCodesMadeAt,
  }));
  return insertMissing(trx, "totp_secrets", rows);
}

export const totpSecretsTable: Table = {
  name: "totp_secrets",
  primaryKey: ["account_id"],
  clone: "keep",
  erase: "delete",
  merge: "by authenticator",
  sealed: {
    purpose: "totp",
    columns: ["sealed_secret", "sealed_tentative", "sealed_backup_codes", "sealed_merged_secrets"],
  },
};

export interface TrustedBrowser {
  id: string;
  hash: string;
  ipAddress: string | null;
  userAgent: string | null;
  issuedAt: number;
  expiresAt: number;
}

const TRUST = {
  id: "trust.id",
  hash: "trust.hash",
  ipAddress: "trust.ip_address",
  userAgent: "trust.user_agent",
  issuedAt: "trust.issued_at",
  expiresAt: "trust.expires_at",
};
const TRUSTS =
  "from tokens as trust where trust.purpose = 'trusted-browser' and trust.ended_at is null";
const NEWEST_FIRST = "trust.issued_at desc";

const selectTrusts = prepare<TrustedBrowser>(
  "trusted-browsers",
  `select ${selection(TRUST)} ${TRUSTS} and trust.account_id = ? order by ${NEWEST_FIRST}`,
);

/** Those that nobody has ended, newest first. Some may have expired. */
export const findTrustTokens: Lookup<[accountId: number], TrustedBrowser[]> = lookup(
  (db, accountId) => selectTrusts(db, accountId),
);

/** Only an account with a second factor has any that count. */
export const TRUSTED_BROWSERS: ReadAheadPart<TrustedBrowser[] | null> = {
  isNeeded: ({ settings }) => settings.browserTrust > 0,
  select: (sql) => `case when accounts.totp_added_at is not null
    then ${sql.list(TRUST, `${TRUSTS} and trust.account_id = accounts.id`, NEWEST_FIRST)} end`,
  prime(db, read, token): void {
    const trusted = read();
    if (token && trusted) {
      findTrustTokens.prime(db, [token.account.id], () => trusted);
    }
  },
};
