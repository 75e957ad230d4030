import type { Core } from "../../core/core.ts";
import { checkSessionFor } from "../../core/flows/sign-in/continue-as.ts";
import { homeOf } from "../../core/model/client.ts";
import { findBrowserSession } from "../../core/services/tokens/browser-sessions.ts";
import type { Middleware } from "../../http/context.ts";
import { showAccessDenied } from "../../web/access-denied.ts";
import { flowAttempt } from "../../web/flow.ts";
import { flowAddress, openFlow } from "../forms/flow-page.ts";

/** Where a hosted sign-in ends if its client wants a group or a second factor that is missing. */
export function accessDeniedPage(core: Core): Middleware {
  return async (ctx) => {
    const flow = await openFlow(core, ctx);
    if (!flow) {
      return;
    }
    const { client } = flow;
    const signIn = flowAddress(ctx, flow, "/auth/login");
    const attempt = await flowAttempt(core, ctx, flow, "hosted");
    const session = await findBrowserSession(core, attempt.meta);
    const refusal = await checkSessionFor(core, attempt, session);
    return !refusal || refusal.reason === "sign_in_needed"
      ? ctx.redirect(signIn)
      : showAccessDenied(ctx, refusal, { client, retry: signIn, signIn, back: homeOf(client) });
  };
}
