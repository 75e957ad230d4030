import { pathAt, urlAt } from "../http/addresses.ts";
import { type Context, createRouter, type Middleware, mount, type Next } from "../http/context.ts";
import { setCookie } from "../http/cookies.ts";
import { chosenLanguage } from "../http/negotiation.ts";
import { isAtOtherLocalHost, repeatAtOwnHost } from "../http/own-host.ts";
import type { QueryParameters } from "../http/query-string.ts";
import { renderPage } from "../http/render.ts";
import { isOwnOrigin } from "../platform/settings/public-url.ts";
import type { MessageKey } from "../ui/messages.ts";
import { keepLanguage } from "./language.ts";
import { newState, spendState } from "./state.ts";
import { CLIENT_ID, tokenVerifier, type VerifyToken } from "./verify-token.ts";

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

  router.use(keepLanguage);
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
  const claims = token && (await verify(ctx, token));
  if (claims) {
    const address = homeAddress(ctx);
    return renderPage(ctx, "demo-signed-in", { ...options, claims, token, address });
  }
  return showSignedOut(ctx, { isSignedOut: ctx.state.query.has("signed-out") });
}

function sendToFoyer(ctx: Context, path: string, more: QueryParameters = {}): void {
  const parameters = {
    clientID: CLIENT_ID,
    state: newState(ctx),
    lang: chosenLanguage(ctx),
    ...more,
  };
  ctx.redirect(urlAt(ctx, path, parameters));
}

function sendSignedIn(ctx: Context, path: string): void {
  sendToFoyer(ctx, path, { token: ctx.cookies.get(SESSION_COOKIE) });
}

async function callback(ctx: Context, verify: VerifyToken): Promise<void> {
  const { query } = ctx.state;
  const token = query.get("token");
  const error = query.get("error");
  const isOwnTrip = spendState(ctx, query.get("state"));

  if (token === undefined) {
    if (!isOwnTrip) {
      return showFailure(ctx, "demo.wrongState");
    }
    return typeof error === "string"
      ? showFailure(ctx, "demo.refused", error)
      : ctx.redirect(`${homeAddress(ctx)}?signed-out`);
  }
  const claims = typeof token === "string" && (await verify(ctx, token));
  if (!claims) {
    return showFailure(ctx, "demo.badToken");
  }
  // A reset link opened in another browser ends here too, so the visitor is asked, not refused.
  return isOwnTrip
    ? startSession(ctx, token)
    : renderPage(ctx, "demo-continue", { token, account: claims.email ?? claims.sub });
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

function signOut(ctx: Context): void {
  const token = ctx.cookies.get(SESSION_COOKIE);
  if (!token) {
    ctx.redirect(homeAddress(ctx));
    return;
  }
  setCookie(ctx, SESSION_COOKIE, null, { path: homeAddress(ctx) });
  sendToFoyer(ctx, "/auth/logout", { token });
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
