import { type Context, createRouter, type Middleware, mount, type Next } from "../http/context.ts";
import { setCookie } from "../http/cookies.ts";
import { chosenLanguage } from "../http/negotiation.ts";
import { type QueryParameters, withQuery } from "../http/query-string.ts";
import type { MessageKey } from "../http/views/messages.ts";
import { renderPage } from "../http/views/render.ts";
import { isOwnOrigin } from "../platform/settings/public-url.ts";
import { newState, spendState } from "./state.ts";
import { CLIENT_ID, tokenVerifier, type VerifyToken } from "./verify-token.ts";

const SESSION_COOKIE = "demo_session";

/** An app like any other: it has no access to Foyer's core, and talks to it through the browser. */
export function demoApp(issuer: string): Middleware {
  const verify = tokenVerifier(issuer);
  const router = createRouter();

  router.get("/demo", stayOnCallbackHost, (ctx) => home(ctx, verify));
  router.get("/demo/sign-in", stayOnCallbackHost, (ctx) => sendToFoyer(ctx, "/auth/login"));
  router.get("/demo/sign-up", stayOnCallbackHost, (ctx) => sendToFoyer(ctx, "/auth/signup"));
  router.get("/demo/callback", (ctx) => callback(ctx, verify));
  router.post("/demo/sign-out", signOut);
  return mount(router);
}

/** Cookies set at `127.0.0.1` would not be sent to a callback at `localhost`. */
function stayOnCallbackHost(ctx: Context, next: Next): Promise<void> | void {
  const { url } = ctx.state.site;
  const origin = `${new URL(url.origin).protocol}//${ctx.get("Host")}`;
  const isAlias = isOwnOrigin(url, origin) && new URL(origin).origin !== url.origin;
  return isAlias ? ctx.redirect(url.base + ctx.path + ctx.search) : next();
}

async function home(ctx: Context, verify: VerifyToken): Promise<void> {
  const token = ctx.cookies.get(SESSION_COOKIE);
  const claims = token && (await verify(ctx, token));
  if (claims) {
    return renderPage(ctx, "demo-signed-in", { claims, token, address: homeAddress(ctx) });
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
  ctx.redirect(withQuery(ctx.state.site.url.base + path, parameters));
}

async function callback(ctx: Context, verify: VerifyToken): Promise<void> {
  const { query } = ctx.state;
  const token = query.get("token");
  const error = query.get("error");

  if (!spendState(ctx, query.get("state"))) {
    return showFailure(ctx, "demo.wrongState");
  }
  if (typeof error === "string") {
    return showFailure(ctx, "demo.refused", error);
  }
  if (token === undefined) {
    return ctx.redirect(`${homeAddress(ctx)}?signed-out`);
  }
  if (typeof token !== "string" || !(await verify(ctx, token))) {
    return showFailure(ctx, "demo.badToken");
  }
  // One more redirect takes the token out of the address bar.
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
  const lang = chosenLanguage(ctx);
  return renderPage(ctx, "demo", {
    ...notices,
    address,
    signInLink: withQuery(`${address}/sign-in`, { lang }),
    signUpLink: withQuery(`${address}/sign-up`, { lang }),
  });
}

function homeAddress(ctx: Context): string {
  return `${ctx.state.site.url.path}/demo`;
}
