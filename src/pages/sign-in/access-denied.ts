import type { Core } from "../../core/core.ts";
import { checkSessionFor } from "../../core/flows/sign-in/grants.ts";
import { homeOf } from "../../core/model/client.ts";
import { findBrowserSession } from "../../core/services/tokens/browser-sessions.ts";
import type { Middleware } from "../../http/context.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { showAccessDenied } from "../../web/access-denied.ts";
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
    const session = await findBrowserSession(core, requestMeta(core, ctx));
    const refusal = await checkSessionFor(core, client, session);
    return !refusal || refusal.reason === "sign_in_needed"
      ? ctx.redirect(signIn)
      : showAccessDenied(ctx, refusal, { client, retry: signIn, signIn, back: homeOf(client) });
  };
}
