import type { Core } from "../../core/core.ts";
import type { SignedIn } from "../../core/flows/sign-in/sign-in.ts";
import { offeredProviders } from "../../core/methods/upstream/sign-in.ts";
import { allowsStrategy, homeOf } from "../../core/model/client.ts";
import { bearsOwnName, RETURN_PATH, registeredIdOf } from "../../core/model/own-client.ts";
import type { AttemptAtClient } from "../../core/model/sign-in-attempt.ts";
import type { Refusal } from "../../core/outcome.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { isProgram } from "../../http/negotiation.ts";
import type { QueryParameters } from "../../http/query-string.ts";
import { REFUSED_SESSION } from "../../web/access-denied.ts";
import { deliverToken } from "../../web/callback.ts";
import { isHostedForm } from "../../web/csrf.ts";
import { type Flow, flowAttempt, wantsNewSignIn } from "../../web/flow.ts";
import type { SignInForm } from "../authenticator-pages.ts";
import { flowAddress, openFlow } from "../forms/flow-page.ts";
import { submitForm, typedValue } from "../forms/form.ts";
import { upstreamButtons } from "../upstream/buttons.ts";
import { leadOn } from "./lead-on.ts";

// What the sign-in and the sign-up page have in common.

export type Show = (core: Core, ctx: Context, flow: Flow, refusal?: Refusal) => Promise<void>;
export type Submit = (
  core: Core,
  ctx: Context,
  attempt: AttemptAtClient,
) => Promise<SignedIn | Refusal>;

/** Serves the page and takes its form. Other callers of the route are left to the protocol. */
export function credentialsPage(
  core: Core,
  forms: SignInForm[],
  show: Show,
  submit: Submit,
): Middleware {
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
    const hasOtherMethod =
      forms.some((form) => form.isOffered(core, client)) ||
      offeredProviders(core, client).length > 0;
    if (!allowsStrategy(client, "password") && !hasOtherMethod) {
      return showErrorPage(ctx, { status: 403, name: "noPassword", client });
    }
    if (!isSubmitted) {
      return show(core, ctx, flow);
    }
    const outcome = await submitForm(ctx, async () =>
      submit(core, ctx, await flowAttempt(core, ctx, flow, "hosted")),
    );
    if (outcome.ok) {
      return deliverToken(ctx, flow, outcome.token);
    }
    if (await leadOn(core, ctx, flow, outcome)) {
      return;
    }
    // Whoever sends the same address and password again, as after Back, has made that account.
    if (outcome.reason === "email_taken" || outcome.reason === "invite_used") {
      ctx.state.result = "obsolete";
    }
    return show(core, ctx, flow, outcome);
  };
}

/** What goes along to the other page and the other language. A typed address stays out of URLs. */
export function prefilledByLink(ctx: Context): QueryParameters {
  const email = ctx.method === "POST" ? undefined : typedValue(ctx, "email");
  return {
    email,
    invite: typedValue(ctx, "invite"),
    prompt: wantsNewSignIn(ctx) ? "login" : undefined,
    [REFUSED_SESSION]: typedValue(ctx, REFUSED_SESSION),
  };
}

/** The address of a method's own page, with what a link has filled in. */
export function linkToMethod(ctx: Context, flow: Flow, path: string): string {
  const { email, invite, prompt } = prefilledByLink(ctx);
  return flowAddress(ctx, flow, path, { email, invite, prompt });
}

/** `offered` are the methods beside password and providers that this client takes. */
export function methodsOnPage(core: Core, ctx: Context, flow: Flow, offered: SignInForm[]): object {
  const clientID = registeredIdOf(flow.client.clientID);
  return {
    client: flow.client,
    ...Object.assign({}, ...offered.map((form) => form.data(core, ctx, flow))),
    hasPassword: allowsStrategy(flow.client, "password"),
    buttons: upstreamButtons(core, ctx, flow),
    backToApp:
      clientID &&
      !bearsOwnName(core.settings.brand, flow.client) &&
      homeOf(flow.client) &&
      pathAt(ctx, RETURN_PATH, { clientID }),
  };
}
