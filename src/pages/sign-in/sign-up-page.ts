import type { Core } from "../../core/core.ts";
import { checkOptionalToken } from "../../core/flows/authorization/check-token.ts";
import { checkInvite } from "../../core/flows/sign-up/sign-up-policy.ts";
import { isAskedAtSignUp } from "../../core/model/attribute.ts";
import { parseEmailAddress } from "../../core/model/email-address.ts";
import { refuse } from "../../core/model/refusals.ts";
import type { SignInAttempt } from "../../core/model/sign-in-attempt.ts";
import type { Refusal } from "../../core/outcome.ts";
import { findBrowserSession } from "../../core/services/tokens/browser-sessions.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { renderMessage } from "../../http/message-page.ts";
import { tokenInQuery } from "../../http/presented-token.ts";
import { requestMeta } from "../../http/request-meta.ts";
import type { Flow } from "../../web/flow.ts";
import { showSignedOut } from "../../web/notice.ts";
import { submitSignIn, submitSignUp } from "../../web/password-form.ts";
import { readWaitingKey } from "../../web/paused-sign-in.ts";
import type { SignInForm } from "../authenticator-pages.ts";
import { signUpQuestions } from "../forms/attribute-fields.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { renderForm, typedValue } from "../forms/form.ts";
import { admitToken } from "../signed-in/token-page.ts";
import type { Show } from "./credentials-page.ts";
import { credentialsPage, methodsOnPage, prefilledByLink } from "./credentials-page.ts";
import { showFirstPassword } from "./first-password.ts";

export function signUpPage(core: Core, forms: SignInForm[]): Middleware {
  const show: Show = (_, ctx, flow, refusal) =>
    showSignUpOrFirstPassword(core, ctx, flow, forms, refusal);
  return credentialsPage(core, forms, show, async (_, ctx, attempt) => {
    const token = tokenInQuery(ctx);
    const outcome = await submitSignUp(core, ctx, attempt, { token, isTokenFromLink: true });
    const isTaken = !outcome.ok && ["email_taken", "invite_used"].includes(outcome.reason);
    if (!isTaken || token || !(await isOwnAddress(core, ctx, attempt))) {
      return outcome;
    }
    // Another tab has made the account, and this one has a flow of its own to go on with.
    const signedIn = await submitSignIn(core, ctx, attempt);
    return refuse.is(signedIn, "wrong_password") ? outcome : signedIn;
  });
}

async function isOwnAddress(core: Core, ctx: Context, { meta }: SignInAttempt): Promise<boolean> {
  const typed = parseEmailAddress(typedValue(ctx, "email") ?? "");
  const own = parseEmailAddress((await findBrowserSession(core, meta))?.account.email ?? "");
  return !!typed && (typed.key === own?.key || readWaitingKey(ctx, typed.text) !== undefined);
}

async function showSignUpOrFirstPassword(
  core: Core,
  ctx: Context,
  flow: Flow,
  forms: SignInForm[],
  refusal?: Refusal,
): Promise<void> {
  const checked = await checkOptionalToken(core, tokenInQuery(ctx));
  if (!checked.ok) {
    return showSignedOut(ctx, flow.client);
  }
  const { session } = checked;
  if (session?.account.passwordHash !== null) {
    return showSignUp(core, ctx, flow, forms, refusal);
  }
  if (
    await admitToken(core, ctx, session, { path: ctx.path + ctx.search, token: tokenInQuery(ctx) })
  ) {
    return showFirstPassword(core, ctx, flow, session.account, refusal);
  }
}

async function showSignUp(
  core: Core,
  ctx: Context,
  flow: Flow,
  forms: SignInForm[],
  refusal?: Refusal,
): Promise<void> {
  const mode = core.settings.signUp;
  const given = prefilledByLink(ctx);
  const { invite } = given;
  const signInLink = flowAddress(ctx, flow, "/auth/login", given);

  if (mode === "closed") {
    const action = { label: "signIn.submit", href: signInLink } as const;
    return showErrorPage(ctx, { status: 403, name: "signUpClosed", client: flow.client, action });
  }
  const ofInvite =
    invite && ctx.method !== "POST"
      ? await checkInvite(core, invite, requestMeta(core, ctx))
      : undefined;
  if (ofInvite?.reason === "invite_used") {
    const without = {
      label: "action.withoutInvite",
      href: flowAddress(ctx, flow, "/auth/signup"),
    } as const;
    return renderMessage(ctx, {
      key: "notice.inviteUsed",
      client: flow.client,
      action: {
        label: "signIn.submit",
        href: flowAddress(ctx, flow, "/auth/login", { email: given.email }),
      },
      alternative: mode === "open" ? without : undefined,
    });
  }
  const offered = forms.filter((form) => form.isOffered(core, flow.client));
  const questions = signUpQuestions(ctx, core.attributes.filter(isAskedAtSignUp));
  const data = {
    // An invite's own mail has proved the address.
    mailsLink: core.settings.emailVerification !== "off" && !(invite && given.email),
    problem: ofInvite && { key: "refusal.inviteInvalid" },
    ...methodsOnPage(core, ctx, flow, offered),
    address: flowAddress(ctx, flow, "/auth/signup", given),
    // The invite is a field of the form, where it can be corrected.
    action: flowAddress(ctx, flow, "/auth/signup"),
    typed: { email: typedValue(ctx, "email"), invite, ...questions.typed },
    attributeFields: questions.fields,
    captchaSiteKey: core.settings.captcha?.siteKey,
    otherForms: offered.flatMap(({ signUpPartial }) => signUpPartial ?? []),
    termsVersion: core.settings.termsVersion,
    asksForInvite: mode === "invite" || invite !== undefined,
    signInLink,
  };
  return renderForm(core, ctx, "sign-up", data, refusal);
}
