import type { Core } from "../../../core/core.ts";
import type { Session } from "../../../core/tokens/authenticate.ts";
import type { Context, Middleware } from "../../../http/context.ts";
import { sessionOf } from "../../../http/presented-token.ts";
import { type Refusal, refuseWithProblem } from "../refusals.ts";

/** A handler answers the request itself, unless it returns a refusal. */
export type Answered = Promise<Refusal | void>;

export function resourceRoute(
  core: Core,
  handle: (core: Core, ctx: Context, session: Session) => Answered,
): Middleware {
  return async (ctx) => {
    const signedIn = await sessionOf(core, ctx);
    const refusal = signedIn.ok ? await handle(core, ctx, signedIn.session) : signedIn;
    if (refusal) {
      refuseWithProblem(core, ctx, refusal);
    }
  };
}

export function sendNoContent(ctx: Context): void {
  ctx.status = 204;
}
