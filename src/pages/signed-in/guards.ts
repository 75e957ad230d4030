import type { Core } from "../../core/core.ts";
import type { Caller } from "../../core/model/actor.ts";
import { OWN_CLIENT_ID } from "../../core/model/own-client.ts";
import { isAdministrator } from "../../core/services/permissions/permissions.ts";
import { findBrowserSession } from "../../core/services/tokens/browser-sessions.ts";
import { pathAt, urlAt } from "../../http/addresses.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { chosenLanguage } from "../../http/negotiation.ts";
import { isAtOtherLocalHost, repeatAtOwnHost } from "../../http/own-host.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { MAX_RETURN_LENGTH } from "../../web/flow.ts";

/** A request by a browser that is signed in to Foyer. */
export interface SignedInRequest {
  core: Core;
  ctx: Context;
  caller: Caller;
  /** From the route's path. */
  params: Record<string, string | undefined>;
}

export type Page = (request: SignedInRequest) => Promise<void>;

/** Decides who gets to a page. */
export type Guard = (core: Core, page: Page) => Middleware;

export const requireSession: Guard = (core, page) => async (ctx) => {
  if (isAtOtherLocalHost(ctx)) {
    return repeatAtOwnHost(ctx);
  }
  const caller = await findCaller(core, ctx);
  if (!caller) {
    return goToSignIn(ctx);
  }
  ctx.state.language = caller.account.language;
  return page({ core, ctx, caller, params: ctx.params ?? {} });
};

export const requireAdministrator: Guard = (core, page) =>
  requireSession(core, async (request) => {
    const { ctx, caller } = request;
    if (!(await isAdministrator(core, caller))) {
      const action = { label: "account.open", href: pathAt(ctx, "/account") } as const;
      return showErrorPage(ctx, { status: 403, name: "notAdmin", action });
    }
    ctx.state.language = "en";
    return page(request);
  });

export async function findCaller(core: Core, ctx: Context): Promise<Caller | undefined> {
  const meta = requestMeta(core, ctx);
  const session = await findBrowserSession(core, meta);
  return session && { ...session, meta };
}

/** Comes back to `path`, by default to this page. */
export function signInAddress(ctx: Context, path: string = ctx.path + ctx.search): string {
  const state = path.length <= MAX_RETURN_LENGTH ? path : undefined;
  const flow = { clientID: OWN_CLIENT_ID, state, lang: chosenLanguage(ctx) };
  return pathAt(ctx, "/auth/login", flow);
}

export function goToSignIn(ctx: Context, path?: string): void {
  ctx.redirect(signInAddress(ctx, path));
}

/** Where a sign-in to Foyer itself ends. Its `state` is anyone's to choose, so it must be a page here. */
export function returnPage(ctx: Context): void {
  const state = ctx.state.query.get("state");
  const isPage =
    typeof state === "string" &&
    /^\/(?:account|admin|oidc\/interaction|auth\/forward)[\w/~.-]*(?:\?|$)/.test(state);
  ctx.redirect(urlAt(ctx, isPage && !state.includes("/..") ? state : "/account"));
}

export function showNotFound(ctx: Context, back: string): Promise<void> {
  const action = { label: "action.back", href: pathAt(ctx, back) } as const;
  return showErrorPage(ctx, { status: 404, name: "gone", action });
}
