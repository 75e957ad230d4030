import { pathAt } from "../http/addresses.ts";
import type { Context } from "../http/context.ts";
import { type CookieScope, readCookie, setCookie } from "../http/cookies.ts";
import { isRandomSecret, randomSecret } from "../platform/secrets.ts";

// `state` ties a callback to the browser that set out, so that nobody can be signed in by a link
// that holds someone else's token. Each sign-in has its own cookie, so tabs do not collide.

export function newState(ctx: Context): string {
  const state = randomSecret();
  setCookie(ctx, cookieName(state), "1", scope(ctx));
  return state;
}

/** True once for each state that this browser was given. */
export function spendState(ctx: Context, state: unknown): boolean {
  const isKnown = isRandomSecret(state) && readCookie(ctx, cookieName(state)) !== undefined;
  if (isKnown) {
    setCookie(ctx, cookieName(state), null, scope(ctx));
  }
  return isKnown;
}

function cookieName(state: string): string {
  return `demo_state_${state}`;
}

function scope(ctx: Context): CookieScope {
  return { path: pathAt(ctx, "/demo/callback") };
}
