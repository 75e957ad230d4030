import type { Core } from "../core/core.ts";
import { replaceBrowserSession } from "../core/flows/sign-in/replace-session.ts";
import { RETURN_PATH } from "../core/model/own-client.ts";
import type { IssuedToken } from "../core/model/token.ts";
import { pathAt } from "../http/addresses.ts";
import type { Context } from "../http/context.ts";
import { readCookie, setCookie } from "../http/cookies.ts";
import { text } from "../http/input/fields.ts";
import { readSessionKey, sessionCookieName, setSessionCookie } from "../http/session-cookie.ts";
import { MINUTE } from "../platform/clock.ts";
import { deliverToken } from "./callback.ts";
import type { Flow } from "./flow.ts";

// A form on another site posts without Foyer's SameSite cookie. Setting a new one there would leave
// the browser's earlier session live, and its apps beyond the reach of the next sign-out. So the new
// session waits in a cookie of its own, and takes over in a GET on the way to the callback.

const LIFETIME = 2 * MINUTE;

interface Handover {
  location: string;
  expiresAt: number;
}

/** Answers a sign-in through an app's own form, which may have begun a session at Foyer. */
export async function deliverFromOwnForm(
  core: Core,
  ctx: Context,
  flow: Flow,
  token: IssuedToken,
): Promise<void> {
  const { browserSession, ...forApp } = token;
  const cameWithoutCookie =
    ctx.get("Sec-Fetch-Site") === "cross-site" && ctx.get("Sec-Fetch-Dest") === "document";
  if (!browserSession || !cameWithoutCookie) {
    return deliverToken(ctx, flow, token);
  }
  deliverToken(ctx, flow, forApp);
  const location = ctx.response.get("Location");
  if (!location) {
    return setSessionCookie(ctx, browserSession);
  }
  const handover: Handover = { location, expiresAt: core.clock.now() + LIFETIME };
  const sealed = await core.vault.seal("handover", JSON.stringify(handover));
  setCookie(ctx, cookieName(ctx), browserSession.value, { maxAge: LIFETIME });
  ctx.set("Location", pathAt(ctx, RETURN_PATH, { handover: sealed }));
}

/** False if the request is none, or comes too late. The link alone signs no browser in to Foyer. */
export async function finishHandover(core: Core, ctx: Context): Promise<boolean> {
  const sealed = text.safeParse(ctx.state.query.get("handover")).data;
  const json = sealed && (await core.vault.open("handover", sealed));
  const handover: Handover | undefined = json ? JSON.parse(json) : undefined;
  if (!handover || handover.expiresAt <= core.clock.now()) {
    return false;
  }
  const newKey = readCookie(ctx, cookieName(ctx));
  if (newKey) {
    const session = await replaceBrowserSession(core, { sessionKey: readSessionKey(ctx) }, newKey);
    setCookie(ctx, cookieName(ctx), null);
    if (session) {
      setSessionCookie(ctx, session);
    }
  }
  ctx.status = 302;
  ctx.set("Location", handover.location);
  return true;
}

/** With the prefix of the session's own, so that it is as hard to plant. */
function cookieName(ctx: Context): string {
  return `${sessionCookieName(ctx)}_next`;
}
