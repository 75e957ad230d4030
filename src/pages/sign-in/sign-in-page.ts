import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { continueAs, findSessionFor } from "../../core/flows/sign-in/continue-as.ts";
import type { SignedIn } from "../../core/flows/sign-in/sign-in.ts";
import { offersPasskeys } from "../../core/methods/passkeys/ceremony.ts";
import { passkeyRequestOptions, signInWithPasskey } from "../../core/methods/passkeys/sign-in.ts";
import { labelOf } from "../../core/model/account.ts";
import { endsAtFoyer, OWN_CLIENT_ID } from "../../core/model/own-client.ts";
import type { AttemptAtClient } from "../../core/model/sign-in-attempt.ts";
import type { Refusal } from "../../core/outcome.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { readBodyFields, text } from "../../http/input/fields.ts";
import { requestMeta } from "../../http/request-meta.ts";
import type { Flow } from "../../web/flow.ts";
import { submitSignIn } from "../../web/password-form.ts";
import { csrfToken } from "../forms/csrf.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { renderForm, typedValue } from "../forms/form.ts";
import { upstreamProblem } from "../upstream/buttons.ts";
import { credentialsPage, givenByLink, waysIn } from "./credentials-page.ts";

const otherWays = z.object({ continueAs: text.optional(), credential: text.optional() });

export function signInPage(core: Core): Middleware {
  return credentialsPage(core, show, submit);
}

/** The page has a form for each way in, and all post to it. */
async function submit(
  core: Core,
  ctx: Context,
  attempt: AttemptAtClient,
): Promise<SignedIn | Refusal> {
  const input = readBodyFields(ctx, otherWays);
  if (!input.ok) {
    return input;
  }
  const { continueAs: accountUuid, credential } = input.fields;
  if (accountUuid !== undefined) {
    return continueAs(core, attempt, accountUuid);
  }
  if (credential !== undefined) {
    return signInWithPasskey(core, attempt, { credential, browserSecret: csrfToken(ctx) });
  }
  return submitSignIn(core, ctx, attempt);
}

async function show(core: Core, ctx: Context, flow: Flow, refusal?: Refusal): Promise<void> {
  const { client } = flow;
  const given = givenByLink(ctx);
  const isSignUpOffered = core.settings.signUp !== "closed";
  const account = (await findSessionFor(core, { client, meta: requestMeta(core, ctx) }))?.account;
  // Foyer sends a browser that is signed in here only to have it sign in afresh.
  const isAgain = account && client.clientID === OWN_CLIENT_ID;
  const known = isAgain ? (account.email ?? account.username ?? undefined) : undefined;

  const data = {
    ...waysIn(core, ctx, flow),
    address: flowAddress(ctx, flow, "/auth/login", given),
    action: flowAddress(ctx, flow, "/auth/login", { invite: given.invite }),
    typed: { email: typedValue(ctx, "email") ?? known },
    isAgain,
    current: account && !endsAtFoyer(client) && { uuid: account.uuid, label: labelOf(account) },
    passkeyOptions: offersPasskeys(core, client) && passkeyRequestOptions(core, csrfToken(ctx)),
    problem: upstreamProblem(ctx),
    resetLink: flowAddress(ctx, flow, "/auth/password-reset"),
    signUpLink: isSignUpOffered && !isAgain && flowAddress(ctx, flow, "/auth/signup", given),
  };
  return renderForm(core, ctx, "sign-in", data, refusal);
}
