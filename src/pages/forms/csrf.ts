import type { Context } from "../../http/context.ts";
import { setCookie } from "../../http/cookies.ts";
import { type RequestRefusal, refuseRequest } from "../../http/refusals.ts";
import { isRandomSecret, isSameSecret, randomSecret } from "../../platform/secrets.ts";
import { isOwnOrigin } from "../../platform/settings/public-url.ts";
import { comesFromHostedPage } from "../../web/referer.ts";

export type WrongSite = RequestRefusal<"wrong_site">;

const COOKIE = "foyer_csrf";
// Not a usual name like `_csrf`, which an app's framework may add to the app's own form.
const FIELD = "foyer_csrf";

/** The value for a form's hidden field. One per browser, so that every tab's form stays valid. */
export function csrfToken(ctx: Context): string {
  const existing = cookieToken(ctx);
  if (existing) {
    return existing;
  }
  // A page may ask more than once before the browser has the cookie.
  ctx.state.newCsrfToken ??= randomSecret();
  setCookie(ctx, COOKIE, ctx.state.newCsrfToken);
  return ctx.state.newCsrfToken;
}

/** A sibling subdomain can plant a cookie, so the form's origin has to be right as well. */
export function hasValidCsrfToken(ctx: Context): boolean {
  const expected = cookieToken(ctx);
  const given = ctx.state.body.fields.get(FIELD);
  return (
    isFromOwnSite(ctx) &&
    expected !== undefined &&
    typeof given === "string" &&
    isSameSecret(given, expected)
  );
}

/** Most often, Foyer was opened under another address than FOYER_URL. */
export function refuseOtherSite(ctx: Context): WrongSite | undefined {
  if (isFromOwnSite(ctx)) {
    return undefined;
  }
  const { url, log } = ctx.state.site;
  log.warn(`Refused a form from ${ctx.get("Origin").slice(0, 200)}: FOYER_URL is ${url.base}`);
  return refuseRequest("wrong_site", { expected: url.origin });
}

function isFromOwnSite(ctx: Context): boolean {
  const origin = ctx.get("Origin");
  return origin === "" || isOwnOrigin(ctx.state.site.url, origin);
}

/** Tells Foyer's own form from a client's. An unreadable body leaves only the Referer to go by. */
export function isHostedForm(ctx: Context): boolean {
  const { format, fields, fault } = ctx.state.body;
  return format === "form" && (fault ? comesFromHostedPage(ctx) : fields.has(FIELD));
}

function cookieToken(ctx: Context): string | undefined {
  const value = ctx.cookies.get(COOKIE);
  return isRandomSecret(value) ? value : undefined;
}
