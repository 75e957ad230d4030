import type { Transaction } from "../../platform/database/database.ts";
import { type Account, isUsable } from "../accounts/account.ts";
import type { Core } from "../core.ts";
import { recordSignIn } from "../guessing/guessing.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import { type IssuedToken, issueToken, type Recipient } from "../tokens/issue-token.ts";
import { sourceOf } from "../visitors/visitor.ts";

export type SignedIn = Success<{ account: Account; token: IssuedToken }>;

export type StepRefusal =
  Refusal<"account_blocked"> | Refusal<"email_not_verified", { email: string }>;

/**
 * Every way of proving who one is ends here, with the account locked or just made. This alone
 * decides what a sign-in still needs, and issues the token when that is nothing.
 */
export async function completeSignIn(
  core: Core,
  trx: Transaction,
  account: Account,
  recipient: Recipient,
): Promise<SignedIn | StepRefusal> {
  if (!isUsable(account)) {
    return refuse("account_blocked");
  }
  const mustVerify = core.settings.emailVerification === "required" && account.state === "inactive";
  if (mustVerify && account.email !== null) {
    return refuse("email_not_verified", { email: account.email });
  }
  const guesser = { accountId: account.id, source: sourceOf(recipient.visitor) };
  await recordSignIn(trx, guesser, core.clock.now());
  return { ok: true, account, token: await issueToken(core, trx, account, recipient) };
}
