import { pathAt } from "../http/addresses.ts";
import type { Context, Next } from "../http/context.ts";
import { readCookie, setCookie } from "../http/cookies.ts";
import { chosenLanguage } from "../http/negotiation.ts";

const COOKIE = "demo_lang";

/** Foyer sends the visitor back without `lang`, so the app remembers their choice itself. */
export function keepLanguage(ctx: Context, next: Next): Promise<void> {
  const chosen = chosenLanguage(ctx);
  const kept = readCookie(ctx, COOKIE);
  if (chosen) {
    setCookie(ctx, COOKIE, chosen, { path: pathAt(ctx, "/demo") });
  } else if (kept) {
    ctx.state.query = new Map([...ctx.state.query, ["lang", kept]]);
  }
  return next();
}
