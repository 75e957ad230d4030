import type { Core } from "../../core/core.ts";
import { disconnectProvider } from "../../core/methods/upstream/identities.ts";
import { isStale } from "../../core/services/tokens/browser-sessions.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Middleware } from "../../http/context.ts";
import { PROVIDERS, type Provider } from "../../platform/settings/provider-settings.ts";
import { isGenuineForm } from "../forms/csrf.ts";
import { findCaller, goToSignIn } from "../signed-in/guards.ts";
import type { Task } from "../signed-in/task.ts";
import { PROVIDER_NAMES } from "./buttons.ts";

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

export const upstreamTasks: Task[] = PROVIDERS.map(disconnect);
