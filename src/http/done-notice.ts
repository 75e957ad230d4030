import { MINUTE } from "../platform/clock.ts";
import { hashSecret } from "../platform/secrets.ts";
import type { MessageKey } from "../ui/messages.ts";
import { pathAt } from "./addresses.ts";
import type { Context } from "./context.ts";
import { readCookie, setCookie } from "./cookies.ts";

// A page says that a change is done only if its address and a cookie both name it. The address
// alone could be a stranger's link, and the cookie alone could be another tab's. The cookie stays
// until the next change, so that a reload says the same.

const COOKIE = "foyer_done";

export function redirectAsDone(ctx: Context, route: string, done: string): void {
  setCookie(ctx, COOKIE, markOf(route, done), { maxAge: 10 * MINUTE });
  ctx.status = 303;
  ctx.redirect(pathAt(ctx, route, { done }));
}

/** The notice for the change that has just led here. */
export function doneNotice(ctx: Context): MessageKey | undefined {
  const done = String(ctx.state.query.get("done"));
  const key = `ask.${done}.done`;
  const isOwn = readCookie(ctx, COOKIE) === markOf(ctx.path, done);
  return isOwn && key in ctx.state.site.catalogues.en ? (key as MessageKey) : undefined;
}

function markOf(route: string, done: string): string {
  return hashSecret(`${route.split("?")[0]} ${done}`).slice(0, 12);
}
