import type { Transaction } from "../../../platform/database/database.ts";
import type { Provider } from "../../../platform/settings/provider-settings.ts";
import type { Core } from "../../core.ts";
import { findPasskeys } from "../../methods/passkeys/store.ts";
import { findIdentities } from "../../methods/upstream/store.ts";
import type { Account } from "../../model/account.ts";
import { type Refused, refuse } from "../../model/refusals.ts";

export type LastAuthenticator = Refused<"last_authenticator">;

/** Call with the account locked. Refuses a removal that would leave no way to sign in. */
export async function keepAnAuthenticator(
  core: Core,
  trx: Transaction,
  account: Account,
  without: { provider?: Provider; passkeyId?: string } = {},
): Promise<LastAuthenticator | undefined> {
  const hasIdentifier = account.email !== null || account.username !== null;
  const identities = await findIdentities(trx, [account.id]);
  const passkeys = await findPasskeys(trx, account.id);

  const hasWayIn =
    (account.passwordHash !== null && hasIdentifier) ||
    identities.some(
      ({ provider }) => provider !== without.provider && core.settings.providers[provider],
    ) ||
    passkeys.some(({ id }) => id !== without.passkeyId);
  return hasWayIn ? undefined : refuse("last_authenticator");
}
