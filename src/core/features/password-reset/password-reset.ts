import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { completeSignIn, provedBy } from "../../flows/sign-in/sign-in.ts";
import { type Account, isUsable } from "../../model/account.ts";
import { type Initiator, ownRequestOf } from "../../model/actor.ts";
import { allowsStrategy, type Client, usesRedirectFlow } from "../../model/client.ts";
import { mailLanguage } from "../../model/mail.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { HOSTED } from "../../model/sign-in-attempt.ts";
import { type IssuedToken, isWelcomeLink } from "../../model/token.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { lockAccountByEmail, updateAccount } from "../../services/accounts/store.ts";
import { recordEvent, recordRefusal } from "../../services/audit/record-event.ts";
import { hashNewPassword } from "../../services/hashing/password-policy.ts";
import { noteHeldMail } from "../../services/mail/mail-log.ts";
import {
  checkMailRequest,
  type MailRequest,
  type MailRequested,
  type MailRequestRefusal,
} from "../../services/mail/mail-request.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import {
  badOneTimeToken,
  createOneTimeToken,
  type OneTimeTokenRefusal,
  type ReturnTo,
  readOneTimeToken,
  spendOneTimeToken,
} from "../../services/tokens/one-time-tokens.ts";
import { endTokens } from "../../services/tokens/store.ts";
import {
  releaseAddress,
  transferToMailboxOwner,
  yieldsOnlyAddress,
} from "../../steps/email-verification/prove-mailbox.ts";
import { setPassword } from "../../steps/password-change/set-password.ts";

export type ResetRequestRefusal = MailRequestRefusal | Refused<"strategy_disabled">;

/** Answers alike whether or not the address has an account. Earlier links stay valid. */
export async function requestPasswordReset(
  core: Core,
  request: MailRequest & ReturnTo & { client: Client },
): Promise<MailRequested | ResetRequestRefusal> {
  const { client } = request;
  if (!allowsStrategy(client, "password")) {
    return refuse("strategy_disabled");
  }
  const checked = await checkMailRequest(core, "reset", request);
  if (!checked.ok) {
    return checked;
  }
  await core.db.transaction(async (trx) => {
    const account = await lockAccountByEmail(trx, checked.email);
    if (account && isUsable(account)) {
      await mailReset(core, trx, account, request, request);
    } else if (account) {
      await noteHeldMail(core, trx, account, "reset", "blocked");
    }
  });
  return checked;
}

/** Call with the account locked, if it has an address. */
export async function mailReset(
  core: Core,
  trx: Transaction,
  account: Account,
  returnTo: ReturnTo,
  initiator: Initiator,
): Promise<void> {
  const { key } = await createOneTimeToken(core, trx, account, "reset-password", returnTo);
  await queueMail(core, trx, {
    kind: "reset",
    key,
    to: account.email ?? "",
    language: mailLanguage(account, ownRequestOf(initiator, account)),
    client: returnTo.client,
  });
  await recordEvent(core, trx, "password_reset_requested", initiator, { account });
}

/** With a token, if there is an app to take it to. A refused password leaves the link unspent. */
export async function resetPassword(
  core: Core,
  { key, password = "", meta }: { key: string; password?: string | undefined; meta: RequestMeta },
): Promise<Success<{ token?: IssuedToken; isReleased?: boolean }> | Refusal> {
  const read = await readOneTimeToken(core, "reset-password", key);
  if (!read.ok) {
    return read;
  }
  if (yieldsOnlyAddress(core, read.link.account)) {
    return giveAddressBack(core, key, meta);
  }
  if (password === "") {
    return refuse("missing_credentials", { missing: ["password" as const] });
  }
  const hashed = await hashNewPassword(core, core.db, password, read.link.account);
  if (!hashed.ok) {
    return hashed;
  }

  return spendOneTimeToken(core, "reset-password", key, async (trx, { account, client, state }) => {
    const attempt = { ...HOSTED, client, state, meta };
    if (!isUsable(account)) {
      return recordRefusal(core, trx, attempt, account, refuse("account_blocked"));
    }
    const owned = await transferToMailboxOwner(core, trx, account, attempt);
    // Whoever made the account did not know its owner's language.
    const language = isWelcomeLink(read.link) ? mailLanguage(account, meta) : undefined;
    await updateAccount(trx, owned, { recoveryMisses: 0, language }, core.clock.now());
    const updated = await setPassword(core, trx, account, hashed.passwordHash, attempt);
    return client && usesRedirectFlow(client) && allowsStrategy(client, "password")
      ? completeSignIn(core, trx, provedBy(core, attempt, updated, ["password"]))
      : { ok: true as const };
  });
}

function giveAddressBack(
  core: Core,
  key: string,
  meta: RequestMeta,
): Promise<Success<{ isReleased: true }> | OneTimeTokenRefusal> {
  return spendOneTimeToken(core, "reset-password", key, async (trx, { account, client }) => {
    if (!yieldsOnlyAddress(core, account)) {
      return badOneTimeToken("spent");
    }
    await releaseAddress(core, trx, account, { meta, client });
    return { ok: true as const, isReleased: true as const };
  });
}

export function abortPasswordReset(
  core: Core,
  key: string,
): Promise<Success | OneTimeTokenRefusal> {
  return spendOneTimeToken(core, "reset-password", key, async (trx, { account }) => {
    await endTokens(trx, { accountId: account.id, purposes: ["reset-password"] }, core.clock.now());
    return { ok: true };
  });
}
