import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import {
  beginSignIn,
  completeSignIn,
  provedBy,
  type SignedIn,
} from "../../flows/sign-in/sign-in.ts";
import { clientOfActor, guestAttempt } from "../../methods/anonymous/sign-up.ts";
import { findLatestGuestToken } from "../../methods/anonymous/store.ts";
import { findIdentities } from "../../methods/upstream/store.ts";
import type { Account } from "../../model/account.ts";
import type { Backend, Caller } from "../../model/actor.ts";
import { refuse } from "../../model/refusals.ts";
import type { SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { Refusal } from "../../outcome.ts";
import { hasAuthenticator } from "../../services/accounts/authenticators.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { readClient } from "../../services/clients/find-client.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { checkFreshToGrant } from "../../services/permissions/freshness.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

/**
 * Another token for an account that only tokens open, so that one can be replaced without a gap. It is
 * a guest's sign-in, and every step and limit of the client holds. Unless a client is named, it is
 * for the same one as the account's latest token.
 */
export async function createApiAccountToken(
  core: Core,
  actor: Caller | Backend,
  uuid: string,
  given: SignInAttempt,
): Promise<SignedIn | Refusal> {
  const refusal =
    (await requireAdmin(core, actor)) ?? (await beginSignIn(core, given, "anonymous"));
  if (refusal) {
    return refusal;
  }
  const actorsClient = await clientOfActor(core, actor);

  return changeAccount(core, actor, { uuid }, async (trx, account) => {
    const refused = (await isApiAccount(core, trx, account))
      ? await checkFreshToGrant(core, trx, actor, account)
      : refuse("not_api_account");
    if (refused) {
      return refused;
    }
    const latest = await findLatestGuestToken(trx, account.id);
    const usual =
      latest?.clientID === null
        ? undefined
        : ((await readClient(core, trx, latest?.clientID)) ?? actorsClient);
    const attempt = guestAttempt(core, given, given.client ?? usual);
    return completeSignIn(core, trx, provedBy(core, attempt, account, ["anonymous"]), () =>
      recordEvent(core, trx, "token_created", actor, { account }),
    );
  });
}

/** Any trace of a person counts against it, even a provider that is turned off for now. */
async function isApiAccount(core: Core, trx: Transaction, account: Account): Promise<boolean> {
  const { email, username, passwordHash, importedID } = account;
  return (
    [email, username, passwordHash, importedID].every((value) => value === null) &&
    (await findIdentities(trx, [account.id])).length === 0 &&
    !(await hasAuthenticator(core, trx, account))
  );
}
