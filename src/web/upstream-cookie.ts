import type { Core } from "../core/core.ts";
import {
  readStep,
  type SocialStep,
  STEP_LIFETIME,
  saveStep,
  spendStep,
} from "../core/services/tokens/paused-attempts.ts";
import { pathAt } from "../http/addresses.ts";
import type { Context } from "../http/context.ts";
import { type CookieScope, readCookie, setCookie } from "../http/cookies.ts";
import type { Provider } from "../platform/settings/provider-settings.ts";

// Each step has a cookie of its own, so that tabs do not collide.

/** Ties a step to this browser, and returns its handle. */
export async function keepStep(core: Core, ctx: Context, step: SocialStep): Promise<string> {
  const { handle, browserSecret } = await saveStep(core, step);
  const expires = new Date(core.clock.now() + STEP_LIFETIME);
  setCookie(ctx, cookieName(handle), browserSecret, { ...scope(ctx, step.provider), expires });
  return handle;
}

export async function resumeStep(
  core: Core,
  ctx: Context,
  provider: Provider,
  handle: unknown,
): Promise<{ handle: string; step: SocialStep; isLive: boolean } | undefined> {
  if (typeof handle !== "string") {
    return undefined;
  }
  const browserSecret = readCookie(ctx, cookieName(handle)) ?? "";
  const found = await readStep(core, { handle, browserSecret });
  return found?.step.provider === provider ? { ...found, handle } : undefined;
}

/** True for one request only. */
export function endStep(
  core: Core,
  ctx: Context,
  provider: Provider,
  handle: string,
): Promise<boolean> {
  setCookie(ctx, cookieName(handle), null, scope(ctx, provider));
  return spendStep(core, handle);
}

function cookieName(handle: string): string {
  return `foyer_social_${handle.slice(0, 12)}`;
}

function scope(ctx: Context, provider: Provider): CookieScope {
  return { path: pathAt(ctx, `/auth/${provider}`) };
}
