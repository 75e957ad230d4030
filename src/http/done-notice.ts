import type { MessageKey } from "../ui/messages.ts";
import { pathAt } from "./addresses.ts";
import type { Context } from "./context.ts";
import { readCookie, setCookie } from "./cookies.ts";

// A page says that a change is done only if its address and a cookie both name it. The address
// alone could be a stranger's link, and the cookie alone could be another tab's.

const COOKIE = "foyer_done";

export function redirectAsDone(ctx: Context, route: string, done: string): void {
  setCookie(ctx, COOKIE, done);
  ctx.status = 303;
  ctx.redirect(pathAt(ctx, route, { done }));
}

/** The notice for the change that has just led here, once. */
export function takeDoneNotice(ctx: Context): MessageKey | undefined {
  const done = readCookie(ctx, COOKIE);
  const key = `ask.${done}.done`;
  if (done !== ctx.state.query.get("done") || !(key in ctx.state.site.catalogues.en)) {
    return undefined;
  }
  setCookie(ctx, COOKIE, null);
  return key as MessageKey;
}
