import { isDeepStrictEqual } from "node:util";
import type { Core } from "../../core.ts";
import type { Account, AccountState } from "../../model/account.ts";
import type { Intent } from "../../model/admin-role.ts";
import { stateWithEmail } from "../../steps/email-verification/email-verification.ts";

/** Whatever is not named here takes `write`, so a new key of an edit is a full administrator's. */
const INTENTS = new Map<string, Intent>([
  ["name", "help"],
  ["language", "help"],
  ["recoveryMisses", "help"],
  ["removesTotp", "help"],
  ["newEmail", "admit"],
  ["verifiesEmail", "admit"],
  // Apps behind a proxy know people by it, and another account can take the one that is freed.
  ["newUsername", "admit"],
]);

/** The right that an edit takes. A value that the account has already takes none. */
export function intentOf(core: Core, account: Account, edit: object): Intent {
  const intents = Object.entries(edit)
    .filter(([key, to]) => to !== undefined && !isDeepStrictEqual(to, Reflect.get(account, key)))
    .map(([key, to]) =>
      key === "state" ? intentOfState(core, account, to) : (INTENTS.get(key) ?? "write"),
    );
  return (["write", "admit"] as const).find((most) => intents.includes(most)) ?? "help";
}

/** To activate an account in any other way would get round the verification of its address. */
function intentOfState(core: Core, account: Account, state: AccountState): Intent {
  if (state === "blocked") {
    return "help";
  }
  return account.state === "blocked" && state === unblockedState(core, account) ? "admit" : "write";
}

/** An address that was not verified before the block is not verified after it. */
export function unblockedState(core: Core, { email, emailProof }: Account): AccountState {
  return email === null ? "active" : stateWithEmail(core, emailProof);
}
