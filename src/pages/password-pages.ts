import { allowsStrategy } from "../core/clients/client.ts";
import type { Core } from "../core/core.ts";
import { refuse } from "../core/outcome.ts";
import { offeredProviders } from "../core/social/social-sign-in.ts";
import { authenticateIfPresent } from "../core/tokens/authenticate.ts";
import type { Context, Middleware } from "../http/context.ts";
import { isProgram } from "../http/negotiation.ts";
import { tokenInQuery } from "../http/presented-token.ts";
import type { QueryParameters } from "../http/query-string.ts";
import { deliverToken } from "../http/redirect-flow/callback.ts";
import type { Flow } from "../http/redirect-flow/flow.ts";
import { submitSignIn, submitSignUp } from "../http/redirect-flow/password-form.ts";
import { goToSecondStep, isOpenStep } from "../http/redirect-flow/second-step.ts";
import { showErrorPage } from "../http/views/error-page.ts";
import { isHostedForm } from "./csrf.ts";
import { showVerifyFirst } from "./email-verification.ts";
import { showFirstPassword } from "./first-password.ts";
import { flowAddress, openFlow } from "./flow-page.ts";
import { renderForm, submitForm, typedValue } from "./form.ts";
import type { FormRefusal } from "./form-errors.ts";
import { showSignedOut } from "./notice.ts";
import { socialButtons, socialProblem } from "./social-buttons.ts";

type Show = (core: Core, ctx: Context, flow: Flow, refusal?: FormRefusal) => Promise<void>;

export function signInPage(core: Core): Middleware {
  return passwordPage(core, showSignIn, submitSignIn);
}

export function signUpPage(core: Core): Middleware {
  return passwordPage(core, showSignUpOrFirstPassword, (_, ctx, flow) =>
    submitSignUp(core, ctx, flow, { token: tokenInQuery(ctx), isTokenFromLink: true }),
  );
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
    if (!allowsStrategy(client, "password") && offeredProviders(core, client).length === 0) {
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
    return outcome.reason === "email_not_verified"
      ? showVerifyFirst(core, ctx, flow, outcome.email)
      : show(core, ctx, flow, outcome);
  };
}

function showSignIn(core: Core, ctx: Context, flow: Flow, refusal?: FormRefusal): Promise<void> {
  const given = givenByLink(ctx);
  const address = flowAddress(ctx, flow, "/auth/login", given);
  const isSignUpOffered = core.settings.signUp !== "closed";
  const data = {
    ...waysIn(core, ctx, flow),
    address,
    action: flowAddress(ctx, flow, "/auth/login", { invite: given.invite }),
    typed: { email: typedValue(ctx, "email") },
    problem: socialProblem(ctx),
    resetLink: flowAddress(ctx, flow, "/auth/password-reset"),
    signUpLink: isSignUpOffered && flowAddress(ctx, flow, "/auth/signup", given),
  };
  // Here, what has no @ was meant as a username.
  const isUsername = refusal?.reason === "invalid_email" && !data.typed.email?.includes("@");
  const shown = isUsername ? refuse("account_not_found") : refusal;
  return renderForm(core, ctx, "sign-in", data, shown);
}

async function showSignUpOrFirstPassword(
  core: Core,
  ctx: Context,
  flow: Flow,
  refusal?: FormRefusal,
): Promise<void> {
  const authenticated = await authenticateIfPresent(core, tokenInQuery(ctx));
  if (!authenticated.ok) {
    return showSignedOut(ctx, flow.client);
  }
  const account = authenticated.session?.account;
  return account?.passwordHash === null
    ? showFirstPassword(core, ctx, flow, account, refusal)
    : showSignUp(core, ctx, flow, refusal);
}

function showSignUp(core: Core, ctx: Context, flow: Flow, refusal?: FormRefusal): Promise<void> {
  const mode = core.settings.signUp;
  const given = givenByLink(ctx);
  const { invite } = given;
  const signInLink = flowAddress(ctx, flow, "/auth/login", given);

  if (mode === "closed") {
    const action = { label: "signIn.submit", href: signInLink } as const;
    return showErrorPage(ctx, { status: 403, name: "signUpClosed", client: flow.client, action });
  }
  const data = {
    ...waysIn(core, ctx, flow),
    address: flowAddress(ctx, flow, "/auth/signup", given),
    // The invite is a field of the form, where it can be corrected.
    action: flowAddress(ctx, flow, "/auth/signup"),
    typed: { email: typedValue(ctx, "email"), invite },
    captchaSiteKey: core.settings.captcha?.siteKey,
    asksForInvite: mode === "invite" || invite !== undefined,
    signInLink,
  };
  return renderForm(core, ctx, "sign-up", data, refusal);
}

/** What goes along to the other page and the other language. A typed address stays out of URLs. */
function givenByLink(ctx: Context): QueryParameters {
  const email = ctx.method === "POST" ? undefined : typedValue(ctx, "email");
  return { email, invite: typedValue(ctx, "invite") };
}

function waysIn(core: Core, ctx: Context, flow: Flow): object {
  return {
    client: flow.client,
    hasPassword: allowsStrategy(flow.client, "password"),
    buttons: socialButtons(core, ctx, flow),
  };
}
