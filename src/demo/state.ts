import { pathAt } from "../http/addresses.ts";
import type { Context } from "../http/context.ts";
import { cookiesNamed, readCookie, setCookie } from "../http/cookies.ts";
import { isRandomSecret, randomSecret } from "../platform/secrets.ts";

// `state` ties a callback to the browser that set out, so that nobody can be signed in by a link
// that holds someone else's token. It is not used up, so that Back and a second tab work too.

const PREFIX = "demo_state_";

/** The cookie is named after it, as tabs that set out at once each make their own. */
export function ownState(ctx: Context): string {
  const [name] = cookiesNamed(ctx, PREFIX).keys();
  const state = name?.slice(PREFIX.length) ?? randomSecret();
  setCookie(ctx, PREFIX + state, "1", { path: pathAt(ctx, "/demo") });
  return state;
}

export function isOwnState(ctx: Context, state: unknown): boolean {
  return isRandomSecret(state) && readCookie(ctx, PREFIX + state) !== undefined;
}
