import type { Core } from "../../core/core.ts";
import type { Account } from "../../core/model/account.ts";
import type { Caller } from "../../core/model/actor.ts";
import { hasRank, type Intent, rightsOf } from "../../core/model/admin-role.ts";
import { OWN_CLIENT_ID } from "../../core/model/own-client.ts";
import { requireAdmin, rightsOver } from "../../core/services/permissions/permissions.ts";
import { findBrowserSession } from "../../core/services/tokens/browser-sessions.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { chosenLanguage } from "../../http/language.ts";
import { toAccountPage } from "../../http/message-page.ts";
import { isAtOtherLocalHost, repeatAtOwnHost } from "../../http/own-host.ts";
import { withQuery } from "../../http/query-string.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { offerSignOut } from "../../http/session-cookie.ts";
import type { PageName } from "../../ui/messages.ts";
import { MAX_RETURN_LENGTH } from "../../web/flow.ts";

/** nginx takes a request line of 8 KB. */
const MAX_ENCODED_RETURN = 7000;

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
    goToSignIn(ctx);
    // As after Back or in a second tab, once the form has deleted the account.
    ctx.state.result = "obsolete";
    return;
  }
  ctx.state.accountLanguage = caller.account.language;
  return page({ core, ctx, caller, params: ctx.params ?? {} });
};

/** Who gets to a page of the console. Core asks again; this spares them a form that it would refuse. */
export interface Access {
  /** By default `write`, which only a full administrator has. */
  needs?: Intent | undefined;
  /** The account that the page acts on, for `help` and `admit`. */
  target?(request: SignedInRequest): Promise<Account | undefined>;
}

export function requireAdministrator(core: Core, page: Page, access: Access = {}): Middleware {
  const { needs = "write" } = access;
  return requireSession(core, async (request) => {
    const { ctx, caller } = request;
    const refusal = await requireAdmin(core, caller, needs);
    if (refusal?.reason === "admin_factor_needed") {
      return caller.account.totpAddedAt === null ? showFactorNeeded(ctx) : goToSignIn(ctx);
    }
    if (!hasRank(caller.account)) {
      return showErrorPage(ctx, { status: 403, name: "notAdmin", action: toAccountPage(ctx) });
    }
    ctx.state.language = "en";
    if (refusal) {
      return showNotAllowed(ctx, "beyondRole", "/admin");
    }
    const target = rightsOf(caller.account).write ? undefined : await access.target?.(request);
    return target && !(await rightsOver(core, caller, target))[needs]
      ? showNotAllowed(ctx, "protectedAccount", `/admin/accounts/${target.uuid}`)
      : page(request);
  });
}

function showNotAllowed(ctx: Context, name: PageName<"error">, back: string): Promise<void> {
  const action = { label: "action.back", href: pathAt(ctx, back) } as const;
  return showErrorPage(ctx, { status: 403, name, action });
}

function showFactorNeeded(ctx: Context): Promise<void> {
  return showErrorPage(ctx, {
    status: 403,
    name: "adminFactorNeeded",
    action: { label: "ask.beginTotp.title", href: pathAt(ctx, "/account/totp") },
    alternative: {
      label: "action.signInOtherwise",
      href: withQuery(signInAddress(ctx), { prompt: "login" }),
    },
  });
}

/** Whatever page follows has a link to sign out, if there is a caller. */
export async function findCaller(core: Core, ctx: Context): Promise<Caller | undefined> {
  const meta = requestMeta(core, ctx);
  const session = await findBrowserSession(core, meta);
  if (session) {
    offerSignOut(ctx);
  }
  return session && { ...session, meta };
}

/** Comes back to `path`, by default to this page. */
export function signInAddress(ctx: Context, path: string = ctx.path + ctx.search): string {
  const fits =
    path.length <= MAX_RETURN_LENGTH && encodeURIComponent(path).length <= MAX_ENCODED_RETURN;
  const state = fits ? path : undefined;
  const flow = { clientID: OWN_CLIENT_ID, state, lang: chosenLanguage(ctx) };
  return pathAt(ctx, "/auth/login", flow);
}

export function goToSignIn(ctx: Context, path?: string): void {
  ctx.state.result = "deferred";
  ctx.state.refusal ??= "sign_in_needed";
  ctx.redirect(signInAddress(ctx, path));
}

export function showNotFound(
  ctx: Context,
  back: string,
  name: PageName<"error"> = "gone",
): Promise<void> {
  const action = { label: "action.back", href: pathAt(ctx, back) } as const;
  ctx.state.result = name === "gone" ? "gone" : "obsolete";
  return showErrorPage(ctx, { status: 404, name, action });
}
