import { allowsStrategy } from "../core/clients/client.ts";
import type { Core } from "../core/core.ts";
import type { Context, Middleware } from "../http/context.ts";
import { isProgram } from "../http/negotiation.ts";
import { deliverToken } from "../http/redirect-flow/callback.ts";
import type { Flow } from "../http/redirect-flow/flow.ts";
import { submitSignIn, submitSignUp } from "../http/redirect-flow/password-form.ts";
import { showErrorPage } from "../http/views/error-page.ts";
import { isHostedForm } from "./csrf.ts";
import { flowAddress, openFlow } from "./flow-page.ts";
import { renderForm, submitForm, typedValue } from "./form.ts";
import type { FormRefusal } from "./form-errors.ts";

type Show = (core: Core, ctx: Context, flow: Flow, refusal?: FormRefusal) => Promise<void>;

export function signInPage(core: Core): Middleware {
  return passwordPage(core, showSignIn, submitSignIn);
}

export function signUpPage(core: Core): Middleware {
  return passwordPage(core, showSignUp, submitSignUp);
}

/** Serves the page and takes its form. Other callers of the route are left to the protocol. */
function passwordPage(core: Core, show: Show, submit: typeof submitSignIn): Middleware {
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
    if (!allowsStrategy(client, "password")) {
      const values = { client: client.name };
      return showErrorPage(ctx, { status: 403, name: "noPassword", values, client });
    }
    if (!isSubmitted) {
      return show(core, ctx, flow);
    }
    const outcome = await submitForm(ctx, () => submit(core, ctx, flow));
    return outcome.ok ? deliverToken(ctx, flow, outcome.token) : show(core, ctx, flow, outcome);
  };
}

function showSignIn(core: Core, ctx: Context, flow: Flow, refusal?: FormRefusal): Promise<void> {
  const invite = typedValue(ctx, "invite");
  const address = flowAddress(ctx, flow, "/auth/login", { invite });
  const isSignUpOffered = core.settings.signUp !== "closed";
  const data = {
    client: flow.client,
    address,
    action: address,
    email: typedValue(ctx, "email"),
    signUpLink: isSignUpOffered && flowAddress(ctx, flow, "/auth/signup", { invite }),
  };
  return renderForm(core, ctx, "sign-in", data, refusal);
}

function showSignUp(core: Core, ctx: Context, flow: Flow, refusal?: FormRefusal): Promise<void> {
  const { client } = flow;
  const { signUp: mode, passwordPolicy } = core.settings;
  const invite = typedValue(ctx, "invite");
  const signInLink = flowAddress(ctx, flow, "/auth/login", { invite });

  if (mode === "closed") {
    const action = { label: "signIn.submit", href: signInLink } as const;
    return showErrorPage(ctx, { status: 403, name: "signUpClosed", client, action });
  }
  const data = {
    client,
    address: flowAddress(ctx, flow, "/auth/signup", { invite }),
    // The invite is a field of the form, where it can be corrected.
    action: flowAddress(ctx, flow, "/auth/signup"),
    email: typedValue(ctx, "email"),
    invite,
    asksForInvite: mode === "invite" || invite !== undefined,
    minLength: passwordPolicy.minLength,
    signInLink,
  };
  return renderForm(core, ctx, "sign-up", data, refusal);
}
