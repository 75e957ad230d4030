import type { Core } from "../../core/core.ts";
import { isPaused } from "../../core/flows/sign-in/pause-sign-in.ts";
import type { IssuedToken } from "../../core/model/token.ts";
import type { Refusal, Success } from "../../core/outcome.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { reportFault } from "../../http/faults.ts";
import { isProgram } from "../../http/negotiation.ts";
import { noteRefusal } from "../../http/request-log.ts";
import { redirectToCallback } from "../../web/callback.ts";
import { type Flow, readFlow } from "../../web/flow.ts";
import { isFromForeignSite, refuseForeignSite } from "../../web/form-origin.ts";
import { deliverFromOwnForm } from "../../web/handover.ts";
import { goToStep, keepIfWaiting } from "../../web/paused-sign-in.ts";
import { refuseUnknownClient } from "../../web/referer.ts";
import { refuseWithProblem, toProblem } from "./refusals.ts";

export type AuthOutcome = Success<{ token?: IssuedToken }> | Refusal;
export type AuthAction = (core: Core, ctx: Context, flow: Flow) => Promise<AuthOutcome>;

/** A route that answers a browser with a redirect to the client's callback, and a program in JSON. */
export function authRoute(core: Core, action: AuthAction): Middleware {
  return async (ctx) => {
    const started = await readFlow(core, ctx);
    if (!started.ok) {
      return answerRefusal(core, ctx, started, started.flow);
    }
    const { flow } = started;
    // Only a redirect or a cookie can sign a visitor in unawares, and a program gets neither.
    if (!isProgram(ctx) && isFromForeignSite(ctx, flow.client)) {
      return refuseForeignSite(core, ctx, flow.client);
    }

    const outcome = await action(core, ctx, flow).catch((error) => reportFault(ctx, error));
    return outcome.ok
      ? answerSuccess(core, ctx, flow, outcome.token)
      : answerRefusal(core, ctx, outcome, flow);
  };
}

async function answerSuccess(
  core: Core,
  ctx: Context,
  flow: Flow,
  token: IssuedToken | undefined,
): Promise<void> {
  if (token && isProgram(ctx)) {
    ctx.body = { token: token.value };
  } else if (token) {
    await deliverFromOwnForm(core, ctx, flow, token);
  } else if (isProgram(ctx) || !redirectToCallback(ctx, flow)) {
    ctx.status = 204;
  }
}

export async function answerRefusal(
  core: Core,
  ctx: Context,
  refusal: Refusal,
  flow: Flow | undefined,
): Promise<void> {
  noteRefusal(ctx, refusal);
  if (isProgram(ctx)) {
    return refuseWithProblem(core, ctx, refusal);
  }
  if (!flow) {
    return refuseUnknownClient(ctx, refusal.reason);
  }
  if (isPaused(refusal)) {
    return goToStep(ctx, flow, refusal);
  }
  keepIfWaiting(core, ctx, refusal);
  const { error, lockUntil } = toProblem(refusal, core.clock.now());
  if (!redirectToCallback(ctx, flow, { error, lockUntil: lockUntil?.toISOString() })) {
    refuseWithProblem(core, ctx, refusal);
  }
}
