import { z } from "zod";
import { clientNamed } from "../../../core/clients/find-client.ts";
import type { Core } from "../../../core/core.ts";
import { refuse, type Success } from "../../../core/outcome.ts";
import type { SignedIn } from "../../../core/sign-in/complete-sign-in.ts";
import { connectIdentity } from "../../../core/social/connections.ts";
import { readProfile, type SocialProfile } from "../../../core/social/profile.ts";
import { beginSocialSignIn, signInSocially } from "../../../core/social/social-sign-in.ts";
import type { SocialStep } from "../../../core/social/social-steps.ts";
import type { Context, Routes } from "../../../http/context.ts";
import { reportFault } from "../../../http/faults.ts";
import { readOptionalBodyFields, text } from "../../../http/input/fields.ts";
import { chosenLanguage } from "../../../http/negotiation.ts";
import { isAtOtherLocalHost } from "../../../http/own-host.ts";
import { presentedToken } from "../../../http/presented-token.ts";
import { redirectWithToken } from "../../../http/redirect-flow/callback.ts";
import { type Flow, readFlow } from "../../../http/redirect-flow/flow.ts";
import { isFromForeignSite, refuseForeignSite } from "../../../http/redirect-flow/form-origin.ts";
import { endStep, keepStep, resumeStep } from "../../../http/redirect-flow/social-step-cookie.ts";
import { showErrorPage } from "../../../http/views/error-page.ts";
import { visitorOf } from "../../../http/visitor.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { Provider } from "../../../platform/settings/provider-settings.ts";
import { answerRefusal } from "../auth-route.ts";
import type { Refusal } from "../refusals.ts";
import type { ProviderClient } from "./passport.ts";
import {
  askForMore,
  dropFragment,
  goToAccount,
  moveToOwnHost,
  refuseStep,
} from "./social-answers.ts";

const inviteField = z.object({ invite: text.max(100).optional() });

interface Gateway {
  core: Core;
  provider: Provider;
  /** Undefined if the provider is not configured. */
  oauth: Promise<ProviderClient> | undefined;
}

export function addSocialRoutes(router: Routes, core: Core, provider: Provider): void {
  const { url, providers } = core.settings;
  const path = `/auth/${provider}`;
  const settings = providers[provider];
  const callbackURL = `${url.base}${path}/callback`;
  const oauth =
    settings &&
    import("./passport.ts").then((module) =>
      module.providerClient(provider, settings, callbackURL),
    );
  const gateway = { core, provider, oauth };

  router.register(path, ["GET", "POST"], (ctx) => depart(gateway, ctx));
  router.get(`${path}/callback`, async (ctx) => {
    await arrive(gateway, ctx);
    if (provider === "facebook") {
      dropFragment(ctx);
    }
  });
}

async function depart(gateway: Gateway, ctx: Context): Promise<void> {
  const { core, provider } = gateway;
  const started = await readFlow(core, ctx, { isHosted: true });
  if (!started.ok) {
    return answerRefusal(core, ctx, started, started.flow);
  }
  const { flow } = started;
  if (isFromForeignSite(ctx, flow.client)) {
    return refuseForeignSite(ctx, flow.client);
  }
  if (isAtOtherLocalHost(ctx)) {
    return moveToOwnHost(ctx);
  }

  const step: SocialStep = {
    provider,
    clientID: flow.client.clientID,
    state: flow.state,
    lang: chosenLanguage(ctx),
    isHosted: ctx.state.query.has("hosted"),
    connectSessionId: ctx.state.connectingSessionId,
  };
  const outcome = await prepareTrip(gateway, ctx, flow, step).catch((e) => reportFault(ctx, e));
  return outcome.ok ? ctx.redirect(outcome.url) : refuseStep(core, ctx, flow, step, outcome);
}

async function prepareTrip(
  { core, provider, oauth }: Gateway,
  ctx: Context,
  { client }: Flow,
  step: SocialStep,
): Promise<Success<{ url: string }> | Refusal> {
  const input = readOptionalBodyFields(ctx, inviteField, ["query", "body"]);
  if (!input.ok) {
    return input;
  }
  const presented = presentedToken(ctx);
  if (!presented.ok) {
    return presented;
  }
  const visitor = await visitorOf(core, ctx);
  const begun = await beginSocialSignIn(core, provider, { client, visitor, ...presented });
  if (!begun.ok || !oauth) {
    return begun.ok ? refuse("strategy_disabled") : begun;
  }
  const kept = { ...step, ...input.fields, connectTokenId: begun.connectTokenId };
  const url = await (await oauth).authorizationUrl((verifier) =>
    keepStep(core, ctx, { ...kept, verifier }),
  );
  return { ok: true, url };
}

async function arrive(gateway: Gateway, ctx: Context): Promise<void> {
  const { core, provider } = gateway;
  const resumed = await resumeStep(core, ctx, provider, ctx.state.query.get("state"));
  const client = await clientNamed(core, resumed?.step.clientID);
  if (!resumed || !client) {
    return showErrorPage(ctx, { status: 400, name: "socialLost", detail: "session_not_found" });
  }
  const { verifier, ...step } = resumed.step;
  const flow = { client, state: step.state };

  const isOwnTrip =
    resumed.isLive && verifier && (await endStep(core, ctx, provider, resumed.handle));
  const fetched = isOwnTrip ? await fetchProfile(gateway, ctx, verifier) : refuse("step_lost");
  if (!fetched.ok) {
    return refuseStep(core, ctx, flow, step, fetched);
  }

  const { profile } = fetched;
  if (step.connectSessionId) {
    const request = { profile, client, visitor: await visitorOf(core, ctx) };
    const connected = await connectIdentity(core, step.connectSessionId, request);
    return connected.ok
      ? goToAccount(ctx, { done: "connect" })
      : refuseStep(core, ctx, flow, step, connected);
  }
  const outcome = await signIn(core, ctx, flow, step, profile).catch((e) => reportFault(ctx, e));
  if (outcome.ok) {
    return redirectWithToken(ctx, flow, outcome.token);
  }
  const lacksInvite = ["invite_required", "invalid_invite", "invite_used"].includes(outcome.reason);
  return outcome.reason === "email_needed" || (lacksInvite && step.isHosted)
    ? askForMore(core, ctx, { ...step, profile })
    : refuseStep(core, ctx, flow, step, outcome);
}

async function fetchProfile(
  { core, provider, oauth }: Gateway,
  ctx: Context,
  verifier: string,
): Promise<Success<{ profile: SocialProfile }> | Refusal> {
  const [code, error] = ["code", "error"].map(
    (name) => text.safeParse(ctx.state.query.get(name)).data,
  );
  if (error === "access_denied") {
    return refuse("provider_cancelled");
  }
  const failed = (cause: string): Refusal => {
    core.log.warn(`Sign-in with ${provider} failed: ${cause.slice(0, 200)}`);
    return refuse("provider_failed");
  };
  if (!code || !oauth) {
    return failed(error ?? "it sent no code");
  }
  try {
    const profile = readProfile(provider, await (await oauth).fetchProfile(code, verifier));
    return profile ? { ok: true, profile } : failed("its profile names nobody");
  } catch (fault) {
    return failed(causeOf(fault));
  }
}

async function signIn(
  core: Core,
  ctx: Context,
  flow: Flow,
  { invite, connectTokenId, lang }: SocialStep,
  profile: SocialProfile,
): Promise<SignedIn | Refusal> {
  const visitor = { ...(await visitorOf(core, ctx)), ...(lang && { language: lang }) };
  return signInSocially(core, { ...flow, profile, visitor, invite, connectTokenId });
}
