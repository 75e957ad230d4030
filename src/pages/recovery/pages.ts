import { renewRecoveryKey } from "../../core/features/recovery/recovery-key.ts";
import type { AuthenticatorPages } from "../authenticator-pages.ts";
import { showingSecrets } from "../signed-in/secrets.ts";
import type { Task } from "../signed-in/task.ts";

const recoveryKey: Task = {
  path: "/account/recovery-key",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "recoveryKey",
    replaces: caller.account.recoveryKeyHash,
    back: "/account",
    submit: async () => {
      const made = await renewRecoveryKey(core, caller);
      return made.ok ? showingSecrets(ctx, "recoveryKey", [made.key], "/account") : made;
    },
  }),
};

export const recoveryPages: AuthenticatorPages = {
  panel: "protection",
  rows: { account: "/authenticators/recovery/account" },
  accountData: ({ core }) => ({ hasRecovery: core.settings.apis.includes("swiftarr") }),
  tasks: [recoveryKey],
};
