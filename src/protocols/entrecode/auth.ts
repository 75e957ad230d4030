import type { Core } from "../../core/core.ts";
import { logOut } from "../../core/flows/authorization/log-out.ts";
import { checkEmailAvailable } from "../../core/services/accounts/availability.ts";
import type { Context } from "../../http/context.ts";
import { checkOptionalBody, invalidField, readFields } from "../../http/input/fields.ts";
import { presentedToken } from "../../http/presented-token.ts";
import { requestMeta, requestMetaWithBackend } from "../../http/request-meta.ts";
import { clearTokenCookie } from "../../web/callback.ts";
import { type Flow, flowAttempt } from "../../web/flow.ts";
import { emailField } from "../../web/mail-forms.ts";
import { submitSignIn, submitSignUp } from "../../web/password-form.ts";
import type { AuthOutcome } from "./auth-route.ts";
import { refuseWithProblem } from "./refusals.ts";

export async function register(core: Core, ctx: Context, flow: Flow): Promise<AuthOutcome> {
  const presented = presentedToken(ctx);
  return presented.ok
    ? submitSignUp(core, ctx, await flowAttempt(core, ctx, flow), { token: presented.token })
    : presented;
}

export async function login(core: Core, ctx: Context, flow: Flow): Promise<AuthOutcome> {
  return submitSignIn(core, ctx, await flowAttempt(core, ctx, flow));
}

export async function logout(core: Core, ctx: Context, { client }: Flow): Promise<AuthOutcome> {
  const presented = checkOptionalBody(ctx) ?? presentedToken(ctx, ["query", "body"]);
  if (!presented.ok) {
    return presented;
  }
  const outcome = await logOut(core, presented.token, requestMeta(core, ctx));
  // Else any site could sign a visitor out of the app, with a link that holds a made-up token.
  if (outcome.ok || outcome.reason === "token_ended") {
    clearTokenCookie(ctx, client);
  }
  return outcome;
}

export async function emailAvailable(core: Core, ctx: Context): Promise<void> {
  const input = readFields(ctx, emailField.required(), ["query"]);
  const outcome = input.ok
    ? await checkEmailAvailable(core, input.fields.email, await requestMetaWithBackend(core, ctx))
    : input;

  if (outcome.ok) {
    ctx.body = { email: outcome.email, available: outcome.available };
  } else if (outcome.reason === "invalid_email") {
    refuseWithProblem(core, ctx, invalidField("query", "email"));
  } else {
    refuseWithProblem(core, ctx, outcome);
  }
}
