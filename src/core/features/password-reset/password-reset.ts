import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { IssuedToken } from "../../flows/authorization/mint-tokens.ts";
import { completeSignIn, type StepRefusal } from "../../flows/sign-in/sign-in.ts";
import { hashNewPassword, setPassword } from "../../methods/password/set-password.ts";
import { type Account, isUsable } from "../../model/account.ts";
import { allowsStrategy, type Client, takesRedirects } from "../../model/client.ts";
import type { Visitor } from "../../model/request-meta.ts";
import type { MissingCredentials } from "../../model/required-fields.ts";
import { type Refusal, refuse, type Success } from "../../outcome.ts";
import { lockAccountByEmail, updateAccount } from "../../services/accounts/store.ts";
import { type Cause, recordEvent } from "../../services/audit/record-event.ts";
import type { PasswordRefusal } from "../../services/hashing/password-policy.ts";
import {
  admitMailRequest,
  type MailRequest,
  type MailRequested,
  type MailRequestRefusal,
} from "../../services/mail/mail-request.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import {
  createLink,
  type LinkRefusal,
  readLink,
  spendLink,
  type WayBack,
} from "../../services/tokens/one-time-tokens.ts";
import { endTokens } from "../../services/tokens/store.ts";
import { handToMailboxOwner } from "../../steps/email-verification/prove-mailbox.ts";

export type ResetRequestRefusal = MailRequestRefusal | Refusal<"strategy_disabled">;

export type ResetRefusal = LinkRefusal | MissingCredentials | PasswordRefusal | StepRefusal;

/** Answers alike whether or not the address has an account. Earlier links stay valid. */
export async function requestPasswordReset(
  core: Core,
  request: MailRequest & WayBack & { client: Client },
): Promise<MailRequested | ResetRequestRefusal> {
  const { client } = request;
  if (!allowsStrategy(client, "password")) {
    return refuse("strategy_disabled");
  }
  const admitted = await admitMailRequest(core, "reset", request);
  if (!admitted.ok) {
    return admitted;
  }
  await core.db.transaction(async (trx) => {
    const account = await lockAccountByEmail(trx, admitted.email);
    if (account && isUsable(account)) {
      await mailReset(core, trx, account, request, request);
    }
  });
  return admitted;
}

/** Call with the account locked, if it has an address. */
export async function mailReset(
  core: Core,
  trx: Transaction,
  account: Account,
  wayBack: WayBack,
  cause: Cause,
): Promise<void> {
  const { key } = await createLink(core, trx, account, "reset-password", wayBack);
  const { email, language } = account;
  await queueMail(core, trx, {
    kind: "reset",
    key,
    to: email ?? "",
    language,
    client: wayBack.client,
  });
  await recordEvent(core, trx, "password_reset_requested", cause, { account });
}

/** With a token, if there is an app to take it to. A refused password leaves the link unspent. */
export async function resetPassword(
  core: Core,
  { key, password = "", visitor }: { key: string; password?: string | undefined; visitor: Visitor },
): Promise<Success<{ token?: IssuedToken }> | ResetRefusal> {
  const read = await readLink(core, "reset-password", key);
  if (!read.ok) {
    return read;
  }
  if (password === "") {
    return refuse("missing_credentials", { missing: ["password" as const] });
  }
  const hashed = await hashNewPassword(core, password);
  if (!hashed.ok) {
    return hashed;
  }

  return spendLink(core, "reset-password", key, async (trx, { account, client, state }) => {
    if (!isUsable(account)) {
      return refuse("account_blocked");
    }
    const request = { client, state, visitor, isBrowser: true, isHosted: true };
    const owned = await handToMailboxOwner(core, trx, account, request);
    await updateAccount(trx, owned, { recoveryMisses: 0 }, core.clock.now());
    const updated = await setPassword(core, trx, owned, hashed.passwordHash, request);
    return client && takesRedirects(client) && allowsStrategy(client, "password")
      ? completeSignIn(core, trx, updated, request)
      : { ok: true as const };
  });
}

export function abortPasswordReset(core: Core, key: string): Promise<Success | LinkRefusal> {
  return spendLink(core, "reset-password", key, async (trx, { account }) => {
    await endTokens(trx, { accountId: account.id, purposes: ["reset-password"] }, core.clock.now());
    return { ok: true };
  });
}
