import type { Core } from "../../core/core.ts";
import type { AccountDetails } from "../../core/features/account/account-details.ts";
import { overviewOf } from "../../core/features/account/read-account.ts";
import { checkAccessToken } from "../../core/flows/authorization/check-token.ts";
import { disconnectProvider } from "../../core/methods/upstream/identities.ts";
import { offeredProviders } from "../../core/methods/upstream/sign-in.ts";
import { ownClient } from "../../core/model/own-client.ts";
import { isStale } from "../../core/services/permissions/freshness.ts";
import { pathAt } from "../../http/addresses.ts";
import { bearerToken } from "../../http/authorization.ts";
import type { Middleware } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { backToApp, toAccountPage } from "../../http/message-page.ts";
import { isAtOtherLocalHost } from "../../http/own-host.ts";
import { tokenInQuery } from "../../http/presented-token.ts";
import { withQuery } from "../../http/query-string.ts";
import type { Provider } from "../../platform/settings/provider-names.ts";
import { labelOf, routedProviders } from "../../platform/settings/provider-settings.ts";
import { hasValidCsrfToken } from "../../web/csrf.ts";
import { readFlow } from "../../web/flow.ts";
import type { AuthenticatorPages } from "../authenticator-pages.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { showFormPage } from "../forms/form.ts";
import { ACCOUNT_PATHS } from "../signed-in/account-sections.ts";
import { findCaller, goToSignIn, type SignedInRequest } from "../signed-in/guards.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";
import { admitToken } from "../signed-in/token-page.ts";
import { upstreamProblem } from "./buttons.ts";
import { finishPage } from "./finish-page.ts";

/** For any name, as an identity stays when its provider is removed from the settings. */
const disconnect: Task = {
  path: "/account/:provider/disconnect",
  isSensitive: true,
  async open({ core, caller, params: { provider = "" } }): Promise<TaskForm | undefined> {
    const { providers } = core.settings;
    const { identities } = await overviewOf(core, caller.account);
    const isConnected = identities.some((one) => one.provider === provider);
    if (!isConnected && !routedProviders(providers).includes(provider)) {
      return undefined;
    }
    return {
      name: "disconnect",
      needless: !isConnected && "needless.disconnect",
      values: { provider: labelOf(providers, provider) },
      isDestructive: true,
      back: ACCOUNT_PATHS.security,
      submit: () => disconnectProvider(core, caller, provider),
    };
  },
};

/** Lets the account page's "Connect" through to the protocol, which goes on to the provider. */
function confirmOwnConnect(core: Core): Middleware {
  return async (ctx, next) => {
    if (!ctx.state.query.has("connect")) {
      return next();
    }
    const caller = await findCaller(core, ctx);
    if (!caller || isStale(core, caller)) {
      return goToSignIn(ctx, ACCOUNT_PATHS.security);
    }
    if (ctx.method !== "POST" || !hasValidCsrfToken(ctx)) {
      return ctx.redirect(pathAt(ctx, ACCOUNT_PATHS.security));
    }
    // Another tab may have signed in to another account since the page was shown.
    if ((ctx.state.query.get("account") ?? caller.account.uuid) !== caller.account.uuid) {
      const action = toAccountPage(ctx);
      return showErrorPage(ctx, { status: 409, name: "switched", action });
    }
    ctx.state.connectingSessionId = caller.tokenId;
    return next();
  };
}

/**
 * Anyone can send a visitor a link with their own token, and so get the visitor's identity tied
 * to their account. The protocol sees such a request only once it has been confirmed here.
 */
function connectPage(core: Core, provider: Provider): Middleware {
  return async (ctx, next) => {
    const token = tokenInQuery(ctx);
    if (token === undefined || bearerToken(ctx) || isAtOtherLocalHost(ctx)) {
      return next();
    }
    const started = await readFlow(core, ctx, { isHosted: true });
    const checked = await checkAccessToken(core, token);
    if (!started.ok || !checked.ok) {
      return next();
    }
    const { client } = started.flow;
    if (!offeredProviders(core, client).includes(provider)) {
      return next();
    }
    const path = withQuery(ctx.path + ctx.search, {
      clientID: client.clientID,
      state: started.flow.state,
    });
    if (!(await admitToken(core, ctx, checked.session, { path, token }))) {
      return;
    }
    if (ctx.method === "POST" && hasValidCsrfToken(ctx)) {
      return next();
    }
    const { email, uuid } = checked.session.account;
    const address = flowAddress(ctx, started.flow, `/auth/${provider}`, { token });
    return showFormPage(core, ctx, {
      name: email === null ? "connectGuest" : "connect",
      values: { provider: labelOf(core.settings.providers, provider), account: email ?? uuid },
      alternative: backToApp(client, "action.cancel"),
      address,
      client,
    });
  };
}

function accountData({ core, ctx }: SignedInRequest, account: AccountDetails): object {
  const flow = { client: ownClient(core.settings) };
  const configured = core.settings.providers;
  const shown = new Set([...configured.keys(), ...account.identities.map((one) => one.provider)]);
  const providers = [...shown].map((provider) => ({
    provider,
    name: labelOf(configured, provider),
    identities: account.identities.filter((identity) => identity.provider === provider),
    connectAt: flowAddress(ctx, flow, `/auth/${provider}`, { connect: "1", account: account.uuid }),
  }));
  return { providers, problem: upstreamProblem(core, ctx) };
}

export const upstreamPages: AuthenticatorPages = {
  panel: "signIn",
  rows: {
    account: "/authenticators/upstream/account",
    console: "/authenticators/upstream/console",
  },
  accountData,
  tasks: [disconnect],
  addRoutes(router, core): void {
    for (const provider of routedProviders(core.settings.providers)) {
      const path = `/auth/${provider}`;
      router.register(
        path,
        ["GET", "POST"],
        [confirmOwnConnect(core), connectPage(core, provider)],
      );
      router.register(`${path}/finish`, ["GET", "POST"], finishPage(core, provider));
    }
  },
};
