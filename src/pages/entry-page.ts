import { allowsStrategy } from "../core/clients/client.ts";
import type { Core } from "../core/core.ts";
import { offersPasskeys } from "../core/passkeys/ceremony.ts";
import type { SignedIn } from "../core/sign-in/complete-sign-in.ts";
import { offeredProviders } from "../core/social/social-sign-in.ts";
import type { Context, Middleware } from "../http/context.ts";
import { isProgram } from "../http/negotiation.ts";
import type { QueryParameters } from "../http/query-string.ts";
import { deliverToken } from "../http/redirect-flow/callback.ts";
import type { Flow } from "../http/redirect-flow/flow.ts";
import { NOT_ADMITTED_PATH } from "../http/redirect-flow/not-admitted.ts";
import { goToSecondStep, isOpenStep } from "../http/redirect-flow/second-step.ts";
import { showErrorPage } from "../http/views/error-page.ts";
import { isHostedForm } from "./csrf.ts";
import { showVerifyFirst } from "./email-verification.ts";
import { flowAddress, openFlow } from "./flow-page.ts";
import { submitForm, typedValue } from "./form.ts";
import type { FormRefusal } from "./form-errors.ts";
import { socialButtons } from "./social-buttons.ts";

// What the sign-in and the sign-up page have in common.

type Show = (core: Core, ctx: Context, flow: Flow, refusal?: FormRefusal) => Promise<void>;
type Submit = (core: Core, ctx: Context, flow: Flow) => Promise<SignedIn | FormRefusal>;

/** Serves the page and takes its form. Other callers of the route are left to the protocol. */
export function entryPage(core: Core, show: Show, submit: Submit): Middleware {
  return async (ctx, next) => {
    const isSubmitted = ctx.method === "POST";
    if (isSubmitted ? !isHostedForm(ctx) : isProgram(ctx)) {
      return next();
    }
    const flow = await openFlow(core, ctx);
    if (!flow) {
      return;
    }
    const { client } = flow;
    const hasOtherWay = offersPasskeys(core, client) || offeredProviders(core, client).length > 0;
    if (!allowsStrategy(client, "password") && !hasOtherWay) {
      return showErrorPage(ctx, { status: 403, name: "noPassword", client });
    }
    if (!isSubmitted) {
      return show(core, ctx, flow);
    }
    const outcome = await submitForm(ctx, () => submit(core, ctx, flow));
    if (outcome.ok) {
      return deliverToken(ctx, flow, outcome.token);
    }
    if (isOpenStep(outcome)) {
      return goToSecondStep(ctx, flow, outcome);
    }
    if (outcome.reason === "not_in_group" || outcome.reason === "second_factor_needed") {
      return ctx.redirect(flowAddress(ctx, flow, NOT_ADMITTED_PATH));
    }
    return outcome.reason === "email_not_verified"
      ? showVerifyFirst(core, ctx, flow, outcome.email)
      : show(core, ctx, flow, outcome);
  };
}

/** What goes along to the other page and the other language. A typed address stays out of URLs. */
export function givenByLink(ctx: Context): QueryParameters {
  const email = ctx.method === "POST" ? undefined : typedValue(ctx, "email");
  return { email, invite: typedValue(ctx, "invite") };
}

export function waysIn(core: Core, ctx: Context, flow: Flow): object {
  return {
    client: flow.client,
    hasPassword: allowsStrategy(flow.client, "password"),
    buttons: socialButtons(core, ctx, flow),
  };
}
