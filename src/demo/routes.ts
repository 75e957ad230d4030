import { pathAt, urlAt } from "../http/addresses.ts";
import { type Context, createRouter, type Middleware, mount, type Next } from "../http/context.ts";
import { setCookie } from "../http/cookies.ts";
import { preferredLanguage } from "../http/language.ts";
import { isAtOtherLocalHost, repeatAtOwnHost } from "../http/own-host.ts";
import type { QueryParameters } from "../http/query-string.ts";
import { renderPage } from "../http/render.ts";
import { isOwnOrigin } from "../platform/settings/public-url.ts";
import type { MessageKey } from "../ui/messages.ts";
import { CLIENT_ID, readAccount, tokenVerifier, type VerifyToken } from "./foyer-api.ts";
import { isOwnState, ownState } from "./state.ts";

const SESSION_COOKIE = "demo_session";

export interface DemoOptions {
  issuer: string;
  hasMailbox: boolean;
  providers: string[];
}

/** An app like any other: it has no access to Foyer's core, and talks to it through the browser. */
export function demoApp(options: DemoOptions): Middleware {
  const verify = tokenVerifier(options.issuer);
  const router = createRouter();

  router.get("/demo", stayOnCallbackHost, (ctx) => home(ctx, verify, options));
  router.get("/demo/sign-in", stayOnCallbackHost, (ctx) => sendToFoyer(ctx, "/auth/login"));
  router.get("/demo/sign-up", stayOnCallbackHost, (ctx) => sendToFoyer(ctx, "/auth/signup"));
  router.get("/demo/callback", (ctx) => callback(ctx, verify));
  router.post("/demo/continue", (ctx) => continueAnyway(ctx, verify));
  for (const name of ["change-email", ...options.providers]) {
    router.get(`/demo/${name}`, (ctx) => sendSignedIn(ctx, `/auth/${name}`));
  }
  router.post("/demo/sign-out", signOut);
  return mount(router);
}

function stayOnCallbackHost(ctx: Context, next: Next): Promise<void> | void {
  return isAtOtherLocalHost(ctx) ? repeatAtOwnHost(ctx) : next();
}

async function home(ctx: Context, verify: VerifyToken, options: DemoOptions): Promise<void> {
  const token = ctx.cookies.get(SESSION_COOKIE);
  if (!token) {
    return showSignedOut(ctx, { isSignedOut: ctx.state.query.has("signed-out") });
  }
  // A token tells how things were at the sign-in. Only Foyer knows whether it has ended since.
  const claims = await verify(ctx, token);
  const account = claims && (await readAccount(ctx, token, claims));
  if (!account) {
    endSession(ctx);
    return showSignedOut(ctx, { hasEnded: true });
  }
  return renderPage(ctx, "demo-signed-in", {
    ...options,
    claims: { ...claims, email: account.email, email_verified: account.emailVerified },
    awaitsMail: account.state === "inactive",
    token,
    address: homeAddress(ctx),
  });
}

function sendToFoyer(ctx: Context, path: string, more: QueryParameters = {}): void {
  const parameters = {
    clientID: CLIENT_ID,
    state: ownState(ctx),
    lang: preferredLanguage(ctx),
    ...more,
  };
  ctx.redirect(urlAt(ctx, path, parameters));
}

function sendSignedIn(ctx: Context, path: string): void {
  const token = ctx.cookies.get(SESSION_COOKIE);
  if (token) {
    sendToFoyer(ctx, path, { token });
  } else {
    ctx.redirect(homeAddress(ctx));
  }
}

async function callback(ctx: Context, verify: VerifyToken): Promise<void> {
  const { query } = ctx.state;
  const token = query.get("token");
  const error = query.get("error");
  const isOwnTrip = isOwnState(ctx, query.get("state"));

  if (token === undefined) {
    if (!isOwnTrip) {
      return showFailure(ctx, "demo.wrongState");
    }
    // A token that had ended already leaves the visitor just as signed out.
    if (typeof error === "string" && error !== "token_not_found") {
      return showFailure(ctx, "demo.refused", error);
    }
    endSession(ctx);
    return ctx.redirect(`${homeAddress(ctx)}?signed-out`);
  }
  const claims = typeof token === "string" && (await verify(ctx, token));
  if (!claims) {
    return showFailure(ctx, "demo.badToken");
  }
  if (isOwnTrip || token === ctx.cookies.get(SESSION_COOKIE)) {
    return startSession(ctx, token);
  }
  // As after Back, once the visitor has signed out.
  if (!(await readAccount(ctx, token, claims))) {
    return ctx.redirect(homeAddress(ctx));
  }
  // An invite or a reset link ends here too, so the visitor is asked, not refused.
  return renderPage(ctx, "demo-continue", { token, account: claims.email ?? claims.sub });
}

async function continueAnyway(ctx: Context, verify: VerifyToken): Promise<void> {
  const token = ctx.state.body.fields.get("token");
  const isOwnForm = isOwnOrigin(ctx.state.site.url, ctx.get("Origin"));
  return isOwnForm && typeof token === "string" && (await verify(ctx, token))
    ? startSession(ctx, token)
    : showFailure(ctx, "demo.badToken");
}

/** One more redirect takes the token out of the address bar. */
function startSession(ctx: Context, token: string): void {
  setCookie(ctx, SESSION_COOKIE, token, { path: homeAddress(ctx) });
  ctx.redirect(homeAddress(ctx));
}

function endSession(ctx: Context): void {
  setCookie(ctx, SESSION_COOKIE, null, { path: homeAddress(ctx) });
}

/** The app's own session ends on the way back, so that a second click still has the token to end. */
function signOut(ctx: Context): void {
  const token = ctx.cookies.get(SESSION_COOKIE);
  if (token) {
    sendToFoyer(ctx, "/auth/logout", { token });
  } else {
    ctx.redirect(`${homeAddress(ctx)}?signed-out`);
  }
}

function showFailure(ctx: Context, key: MessageKey, error = ""): Promise<void> {
  ctx.status = 400;
  return showSignedOut(ctx, { failure: { key, values: { error } } });
}

function showSignedOut(ctx: Context, notices: object): Promise<void> {
  const address = homeAddress(ctx);
  return renderPage(ctx, "demo", {
    ...notices,
    address,
    signInLink: `${address}/sign-in`,
    signUpLink: `${address}/sign-up`,
  });
}

function homeAddress(ctx: Context): string {
  return pathAt(ctx, "/demo");
}
