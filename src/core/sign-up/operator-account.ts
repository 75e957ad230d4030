import type { Account } from "../accounts/account.ts";
import { parseEmailAddress } from "../accounts/email-address.ts";
import type { Core } from "../core.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import type { PasswordRefusal } from "../passwords/policy.ts";
import { hashNewPassword } from "../passwords/set-password.ts";
import { LANGUAGES } from "../visitors/language.ts";
import { type AccountDetails, type CreationRefusal, createAccount } from "./create-account.ts";

export type OperatorAccountRefusal = Refusal<"invalid_email"> | PasswordRefusal | CreationRefusal;

/** The operator answers for the address, so the account is verified and gets no mail. */
export async function createAccountAsOperator(
  core: Core,
  request: { email: string; password: string; permissions: string[] },
): Promise<Success<{ account: Account }> | OperatorAccountRefusal> {
  const email = parseEmailAddress(request.email);
  if (!email) {
    return refuse("invalid_email");
  }
  const hashed = await hashNewPassword(core, request.password);
  if (!hashed.ok) {
    return hashed;
  }
  const details: AccountDetails = {
    email,
    emailProof: "mailbox",
    passwordHash: hashed.passwordHash,
    language: LANGUAGES[0],
  };
  const entry = { granted: request.permissions };
  return core.db.transaction((trx) => createAccount(core, trx, details, entry));
}
