import type { Authenticator, Core, PossibleSignIn } from "../../core.ts";
import { type Account, isVerified, unlessBlocked } from "../../model/account.ts";
import { yieldsOnlyAddress } from "../../steps/email-verification/prove-mailbox.ts";

/** It stores nothing: whoever has a verified address has this method, for as long as it is turned on. */
export const emailCodeAuthenticator: Authenticator<{ hasEmailCode: boolean }> = {
  tables: [],
  read: async ({ settings }, _db, account) => ({
    hasEmailCode: settings.allowsEmailCode && account.email !== null && isVerified(account),
  }),
  usableIds: (_core, { hasEmailCode }) => (hasEmailCode ? ["code"] : []),
  signIns: (core, account) =>
    core.settings.allowsEmailCode && account.email !== null ? [signInOf(core, account)] : [],
  remove: async () => undefined,
};

/** A code proves the mailbox, and so also gets in where the address was not verified before. */
function signInOf(core: Core, account: Account): PossibleSignIn {
  const signIn: PossibleSignIn = { methods: ["code"], isGuessable: true };
  if (yieldsOnlyAddress(core, account)) {
    const message =
      "This account can sign in with a mailed code only once its email address is verified";
    const remedy =
      "Ask them to open the link that was mailed to them, or mark the address as verified.";
    return { ...signIn, hindrance: { reason: "code_needs_confirmation", message, remedy } };
  }
  const changes = { emailProof: "mailbox", state: unlessBlocked(account, "active") } as const;
  if (isVerified(account)) {
    return { ...signIn, changes };
  }
  const message =
    "A mailed code works, but removes the account’s other sign-in methods, as its email address is not verified";
  return {
    ...signIn,
    changes: { ...changes, ...(account.state === "inactive" && { totpAddedAt: null }) },
    hindrance: { reason: "code_removes_methods", message, isPassable: true },
  };
}
