import type { Transaction } from "../../platform/database/database.ts";
import type { Account } from "../accounts/account.ts";
import { insertAccount, type NewAccount } from "../accounts/store.ts";
import type { Core } from "../core.ts";
import { markInviteUsed } from "../invites/store.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import { type AdmissionRefusal, checkAdmission } from "./admission.ts";

export type CreationRefusal = AdmissionRefusal | Refusal<"email_taken">;

/** The one way in which a visitor gets an account. A refusal leaves the invite unspent. */
export async function createAccount(
  core: Core,
  trx: Transaction,
  details: Omit<NewAccount, "state" | "permissions" | "createdAt">,
  inviteCode: string | undefined,
): Promise<Success<{ account: Account }> | CreationRefusal> {
  const admission = await checkAdmission(core, trx, inviteCode);
  if (!admission.ok) {
    return admission;
  }
  const now = core.clock.now();
  const account = await insertAccount(trx, {
    ...details,
    state: "inactive",
    permissions: admission.permissions,
    createdAt: now,
  });
  if (!account) {
    return refuse("email_taken");
  }
  if (admission.inviteHash) {
    await markInviteUsed(trx, admission.inviteHash, account.id, now);
  }
  return { ok: true, account };
}
