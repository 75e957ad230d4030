import {
  LOOP_DETECTED,
  LOOP_HEADER,
  loopHeaderFor,
} from "../core/methods/password/old-login-request.ts";
import type { Middleware } from "./context.ts";

/**
 * Once DNS has moved, FOYER_OLD_LOGIN_URL may lead here. Any ordinary answer would then pass for the
 * old server's verdict, even that of whoever has the imported address by now.
 */
export function refuseOldLoginLoop(oldLoginURL: string): Middleware {
  const own = loopHeaderFor(oldLoginURL);
  return async (ctx, next) => {
    if (ctx.get(LOOP_HEADER) !== own) {
      return next();
    }
    ctx.status = LOOP_DETECTED;
  };
}
