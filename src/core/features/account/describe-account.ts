import { toIsoTime } from "../../../platform/clock.ts";
import { isRecoveryLocked, summarizeAccount } from "../../model/account.ts";
import type { AccountDetails } from "./account-details.ts";

// An account as plain data without secrets, for a download and for the commands' `--json`.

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
