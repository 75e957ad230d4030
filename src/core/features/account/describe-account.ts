import { toIsoTime } from "../../../platform/clock.ts";
import type { Account } from "../../model/account.ts";
import { isRecoveryLocked, isVerified } from "../../model/account.ts";
import type { AccountDetails } from "./account-details.ts";

// An account as plain data without secrets, for a download and for the commands' `--json`.

export function summarizeAccount(account: Account): Record<string, unknown> {
  return {
    accountID: account.uuid,
    importedID: account.importedID,
    email: account.email,
    emailVerified: isVerified(account),
    username: account.username,
    name: account.name,
    language: account.language,
    state: account.state,
    permissions: account.permissions,
    hasPassword: account.passwordHash !== null,
    hasTOTP: account.totpAddedAt !== null,
    created: toIsoTime(account.createdAt),
  };
}

export function describeAccount(account: AccountDetails): Record<string, unknown> {
  return {
    ...summarizeAccount(account),
    pendingEmail: account.pendingEmail ?? null,
    groups: account.groups.map(({ name }) => name),
    backupCodesLeft: account.backupCodesLeft,
    hasRecoveryKey: account.recoveryKeyHash !== null,
    recoveryLocked: isRecoveryLocked(account),
    lockedUntil: toIsoTime(account.lockedUntil ?? null),
    identities: account.identities.map(({ accountId: _, ...identity }) => identity),
    passkeys: account.passkeys.map(({ name, createdAt, usedAt }) => ({
      name,
      created: toIsoTime(createdAt),
      lastUsed: toIsoTime(usedAt),
    })),
    devices: account.devices.map(({ id: _, issuedAt, ...device }) => ({
      ...device,
      signedIn: toIsoTime(issuedAt),
    })),
  };
}
