import { renewRecoveryKey } from "../../core/features/recovery/recovery-key.ts";
import type { AuthenticatorPages } from "../authenticator-pages.ts";
import { ACCOUNT_PATHS } from "../signed-in/account-sections.ts";
import { showingSecrets } from "../signed-in/secrets.ts";
import type { Task } from "../signed-in/task.ts";

const recoveryKey: Task = {
  path: "/account/recovery-key",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "recoveryKey",
    replaces: caller.account.recoveryKeyHash,
    back: ACCOUNT_PATHS.security,
    submit: async () => {
      const made = await renewRecoveryKey(core, caller);
      return made.ok
        ? showingSecrets(ctx, "recoveryKey", [made.key], ACCOUNT_PATHS.security)
        : made;
    },
  }),
};

export const recoveryPages: AuthenticatorPages = {
  panel: "protection",
  rows: { account: "/authenticators/recovery/account" },
  accountData: ({ core }, { recoveryKeyHash }) => ({
    // It means nothing to the people who have never used a Swiftarr app.
    hasRecovery: core.settings.apis.includes("swiftarr") && Boolean(recoveryKeyHash),
  }),
  tasks: [recoveryKey],
};
