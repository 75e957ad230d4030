import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { renewRecoveryKey } from "../../core/features/recovery/recovery-key.ts";
import { choosePassword } from "../../core/methods/password/change-password.ts";
import { disconnectProvider } from "../../core/methods/upstream/identities.ts";
import { labelOf } from "../../core/model/account.ts";
import { isStale } from "../../core/services/tokens/browser-sessions.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Middleware } from "../../http/context.ts";
import { text } from "../../http/input/fields.ts";
import { PROVIDERS, type Provider } from "../../platform/settings/provider-settings.ts";
import { isGenuineForm } from "../forms/csrf.ts";
import { FIELDS } from "../forms/fields.ts";
import { findCaller, goToSignIn } from "../signed-in/guards.ts";
import { showingSecrets } from "../signed-in/secrets.ts";
import { type Task, withFields } from "../signed-in/task.ts";
import { PROVIDER_NAMES } from "../upstream/buttons.ts";

const passwordField = z.object({ password: text.default("") });

const password: Task = {
  path: "/account/password",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "ownPassword",
    fields: [
      { ...FIELDS.account, label: "field.account" },
      { ...FIELDS.newPassword, label: "field.newPassword" },
    ],
    typed: { email: labelOf(caller.account) },
    back: "/account",
    submit: () =>
      withFields(ctx, passwordField, (fields) => choosePassword(core, caller, fields.password)),
  }),
};

const disconnect = (provider: Provider): Task => ({
  path: `/account/${provider}/disconnect`,
  isSensitive: true,
  open: ({ core, caller }) => ({
    name: "disconnect",
    values: { provider: PROVIDER_NAMES[provider] },
    isDestructive: true,
    back: "/account",
    submit: () => disconnectProvider(core, caller, provider),
  }),
});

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

export const wayInTasks: Task[] = [password, ...PROVIDERS.map(disconnect), recoveryKey];

/** Lets the account page's "Connect" through to the protocol, which takes the trip from there. */
export function admitConnect(core: Core): Middleware {
  return async (ctx, next) => {
    if (!ctx.state.query.has("connect")) {
      return next();
    }
    const caller = await findCaller(core, ctx);
    if (!caller || isStale(core, caller)) {
      return goToSignIn(ctx, "/account");
    }
    if (ctx.method !== "POST" || !isGenuineForm(ctx)) {
      return ctx.redirect(pathAt(ctx, "/account"));
    }
    ctx.state.connectingSessionId = caller.tokenId;
    return next();
  };
}
