import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { continueAs, findSessionFor, isTooOldFor } from "../../core/flows/sign-in/continue-as.ts";
import { labelOf } from "../../core/model/account.ts";
import { allowsStrategy } from "../../core/model/client.ts";
import { endsAtFoyer, OWN_CLIENT_ID, ownClient } from "../../core/model/own-client.ts";
import type { Session } from "../../core/model/session.ts";
import { HOSTED } from "../../core/model/sign-in-attempt.ts";
import { remembersLastMethod } from "../../core/model/strategies.ts";
import type { Refusal } from "../../core/outcome.ts";
import { isStale } from "../../core/services/permissions/freshness.ts";
import { pathAt } from "../../http/addresses.ts";
import { readLastMethod } from "../../http/browser-cookies.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { readBodyFields, text } from "../../http/input/fields.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { offerSignOut } from "../../http/session-cookie.ts";
import { REFUSED_SESSION, sessionMark } from "../../web/access-denied.ts";
import { redirectToCallback } from "../../web/callback.ts";
import { type Flow, wantsNewSignIn } from "../../web/flow.ts";
import { submitSignIn } from "../../web/password-form.ts";
import type { PostedForm, SignInForm } from "../authenticator-pages.ts";
import { carryAddress } from "../forms/carried-address.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { renderForm, typedValue } from "../forms/form.ts";
import { otherAccountProblem } from "../signed-in/token-page.ts";
import { silentProblem, upstreamProblem } from "../upstream/buttons.ts";
import {
  credentialsPage,
  methodsOnPage,
  prefilledByLink,
  type Submit,
} from "./credentials-page.ts";

export function signInPage(core: Core, forms: SignInForm[]): Middleware {
  return credentialsPage(
    core,
    forms,
    (_, ctx, flow, refusal) => show(core, ctx, flow, forms, refusal),
    submitOneOf([continueAsForm, ...forms.flatMap(({ posted }) => posted ?? [])]),
  );
}

const continueAsForm: PostedForm = {
  field: "continueAs",
  submit: (core, _ctx, attempt, accountUuid) => continueAs(core, attempt, accountUuid),
};

/** All the page's forms post to it. One that has none of their fields is the password's. */
function submitOneOf(forms: PostedForm[]): Submit {
  const schema = z.object(Object.fromEntries(forms.map(({ field }) => [field, text.optional()])));
  return async (core, ctx, attempt) => {
    const input = readBodyFields(ctx, schema);
    if (!input.ok) {
      return input;
    }
    for (const { field, submit } of forms) {
      const value = input.fields[field];
      if (value !== undefined) {
        return submit(core, ctx, attempt, value);
      }
    }
    return submitSignIn(core, ctx, attempt);
  };
}

async function show(
  core: Core,
  ctx: Context,
  flow: Flow,
  forms: SignInForm[],
  refusal?: Refusal,
): Promise<void> {
  const { client } = flow;
  const given = prefilledByLink(ctx);
  const isSignUpOffered = core.settings.signUp !== "closed";
  const attempt = { client, meta: requestMeta(core, ctx), ...HOSTED };
  const session = await findSessionFor(core, attempt);
  if (session && ctx.method !== "POST" && hasSignedInMeanwhile(core, ctx, flow, session)) {
    redirectToCallback(ctx, flow);
    return;
  }
  const account = session?.account;
  // Foyer sends a browser that is signed in here only to have it sign in afresh.
  const isForFoyer = client.clientID === OWN_CLIENT_ID;
  const wantsProof = !endsAtFoyer(client) && wantsNewSignIn(ctx);
  const isAgain = session
    ? isForFoyer || wantsProof || isTooOldFor(core, attempt, session)
    : isForFoyer && wantsNewSignIn(ctx);
  if (session) {
    offerSignOut(ctx);
  }
  const known = isAgain ? (account?.email ?? account?.username ?? undefined) : undefined;

  const email = typedValue(ctx, "email") ?? known;
  const offered = forms.filter((form) => form.isOffered(core, client));
  const lastMethod = remembersLastMethod(core.settings) ? readLastMethod(ctx) : undefined;
  const data = {
    postedForm: offered.find(({ posted }) => posted && typedValue(ctx, posted.field))?.partial,
    otherForms: offered.map(({ partial }) => partial),
    lastMethod,
    lastForm: offered.find(({ method }) => method === lastMethod)?.partial,
    ...methodsOnPage(core, ctx, flow, offered),
    address: flowAddress(ctx, flow, "/auth/login", given),
    action: flowAddress(ctx, flow, "/auth/login", { invite: given.invite, prompt: given.prompt }),
    typed: { email },
    isAgain,
    isConfirmed: ctx.state.query.has("confirmed"),
    alternative: isAgain &&
      isForFoyer && { label: "action.cancel", href: pathAt(ctx, wayBackFrom(flow)) },
    current: account &&
      !isAgain &&
      !endsAtFoyer(client) && { uuid: account.uuid, label: labelOf(account) },
    problem:
      upstreamProblem(core, ctx) ??
      otherAccountProblem(ctx) ??
      (ctx.state.query.get("problem") === "correction" ? { key: "signIn.toCorrect" } : undefined) ??
      (isAgain || wantsNewSignIn(ctx) ? silentProblem(core, session) : undefined),
    resetLink: flowAddress(ctx, flow, "/auth/password-reset", await carryAddress(core, email)),
    // The message sends them there, and this client's page has no such link.
    links: [
      ctx.state.query.get("problem") === "email_taken" &&
        !allowsStrategy(client, "password") && {
          label: "signIn.forgot",
          href: flowAddress(ctx, { client: ownClient(core.settings) }, "/auth/password-reset"),
        },
    ],
    signUpLink: isSignUpOffered && !isAgain && flowAddress(ctx, flow, "/auth/signup", given),
  };
  return renderForm(core, ctx, "sign-in", data, refusal);
}

/** As in another tab, or before Back. Foyer's own flows have no "Continue as", and just go on. */
function hasSignedInMeanwhile(
  core: Core,
  ctx: Context,
  { client, state }: Flow,
  session: Session,
): boolean {
  const { query } = ctx.state;
  if (!endsAtFoyer(client) || state === undefined || wantsNewSignIn(ctx) || query.has("problem")) {
    return false;
  }
  return client.clientID === OWN_CLIENT_ID
    ? !isStale(core, session)
    : query.get(REFUSED_SESSION) !== sessionMark(ctx);
}

/** The page that asked for a fresh sign-in would only ask again. */
function wayBackFrom({ state }: Flow): string {
  return state?.startsWith("/admin/") ? "/admin" : "/account";
}
