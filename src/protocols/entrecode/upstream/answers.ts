import type { Core } from "../../../core/core.ts";
import { refuse } from "../../../core/model/refusals.ts";
import type { Refusal } from "../../../core/outcome.ts";
import type { SocialStep } from "../../../core/services/tokens/paused-attempts.ts";
import { urlAt } from "../../../http/addresses.ts";
import type { Context } from "../../../http/context.ts";
import { text } from "../../../http/input/fields.ts";
import type { QueryParameters } from "../../../http/query-string.ts";
import type { Flow } from "../../../web/flow.ts";
import { goToSecondStep, isOpenStep } from "../../../web/paused-sign-in.ts";
import { keepStep } from "../../../web/upstream-cookie.ts";
import { answerRefusal } from "../auth-route.ts";

/** A refusal goes back to where the visitor set out from: a hosted page, or the app. */
export async function refuseStep(
  core: Core,
  ctx: Context,
  flow: Flow,
  { isHosted, provider, clientID, state, lang, invite, connectSessionId }: SocialStep,
  refusal: Refusal,
): Promise<void> {
  const sameFlow = { clientID, state, lang };
  if (connectSessionId) {
    goTo(ctx, "/account", { provider, problem: refusal.reason });
  } else if (isOpenStep(refusal)) {
    goToSecondStep(ctx, flow, refusal, lang);
  } else if (!isHosted) {
    await answerRefusal(core, ctx, refusal, flow);
  } else if (refuse.is(refusal, "email_not_verified")) {
    goTo(ctx, "/auth/verify-email", { ...sameFlow, email: refusal.email, sent: "1" });
  } else {
    goTo(ctx, "/auth/login", { ...sameFlow, invite, provider, problem: refusal.reason });
  }
}

export async function askForMore(core: Core, ctx: Context, step: SocialStep): Promise<void> {
  const handle = await keepStep(core, ctx, step);
  goTo(ctx, `/auth/${step.provider}/finish`, { step: handle, lang: step.lang });
}

/** The provider returns to FOYER_URL's host, so the trip's cookie has to be set there. */
export function moveToOwnHost(ctx: Context): void {
  const posted = ["clientID", "state", "invite"].map((field) => [
    field,
    text.safeParse(ctx.state.body.fields.get(field)).data,
  ]);
  goTo(ctx, ctx.path + ctx.search, Object.fromEntries(posted));
}

/** Facebook adds `#_=_`, and a browser carries that through every redirect that has no fragment. */
export function dropFragment(ctx: Context): void {
  const location = ctx.response.get("Location");
  if (location && !location.includes("#")) {
    ctx.set("Location", `${location}#`);
  }
}

function goTo(ctx: Context, path: string, parameters: QueryParameters): void {
  ctx.redirect(urlAt(ctx, path, parameters));
}
