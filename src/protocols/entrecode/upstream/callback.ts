import type { Connector } from "../../../connectors/connector.ts";
import type { Core } from "../../../core/core.ts";
import type { SignedIn } from "../../../core/flows/sign-in/sign-in.ts";
import { connectIdentity } from "../../../core/methods/upstream/identities.ts";
import { readProfile, type UpstreamProfile } from "../../../core/methods/upstream/profile.ts";
import { refuseUpstream } from "../../../core/methods/upstream/refusals.ts";
import { signInUpstream } from "../../../core/methods/upstream/sign-in.ts";
import type { Refusal, Success } from "../../../core/outcome.ts";
import { clientNamed } from "../../../core/services/clients/find-client.ts";
import type { SocialStep } from "../../../core/services/tokens/paused-attempts.ts";
import type { Context } from "../../../http/context.ts";
import { redirectAsDone } from "../../../http/done-notice.ts";
import { showErrorPage } from "../../../http/error-page.ts";
import { reportFault } from "../../../http/faults.ts";
import { text } from "../../../http/input/fields.ts";
import { requestMetaWithBackend } from "../../../http/request-meta.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import { redirectWithToken } from "../../../web/callback.ts";
import type { Flow } from "../../../web/flow.ts";
import { endStep, resumeStep } from "../../../web/upstream-cookie.ts";
import { askForMore, refuseStep } from "./answers.ts";

export async function handleCallback(connector: Connector, ctx: Context): Promise<void> {
  const { core, provider } = connector;
  const resumed = await resumeStep(core, ctx, provider, ctx.state.query.get("state"));
  const client = await clientNamed(core, resumed?.step.clientID);
  if (!resumed || !client) {
    return showErrorPage(ctx, { status: 400, name: "socialLost", detail: "session_not_found" });
  }
  const { verifier, ...step } = resumed.step;
  const flow = { client, state: step.state };

  const isOwnTrip =
    resumed.isLive && verifier && (await endStep(core, ctx, provider, resumed.handle));
  const fetched = isOwnTrip
    ? await fetchProfile(connector, ctx, verifier)
    : refuseUpstream("step_lost");
  if (!fetched.ok) {
    return refuseStep(core, ctx, flow, step, fetched);
  }

  const { profile } = fetched;
  if (step.connectSessionId) {
    const request = { profile, client, meta: await requestMetaWithBackend(core, ctx) };
    const connected = await connectIdentity(core, step.connectSessionId, request);
    return connected.ok
      ? redirectAsDone(ctx, "/account", "connect")
      : refuseStep(core, ctx, flow, step, connected);
  }
  const outcome = await signIn(core, ctx, flow, step, profile).catch((error) =>
    reportFault(ctx, error),
  );
  if (outcome.ok) {
    return redirectWithToken(ctx, flow, outcome.token);
  }
  const lacksInvite = ["invite_required", "invalid_invite", "invite_used"].includes(outcome.reason);
  return outcome.reason === "email_needed" || (lacksInvite && step.isHosted)
    ? askForMore(core, ctx, { ...step, profile })
    : refuseStep(core, ctx, flow, step, outcome);
}

async function fetchProfile(
  { core, provider, oauth }: Connector,
  ctx: Context,
  verifier: string,
): Promise<Success<{ profile: UpstreamProfile }> | Refusal> {
  const [code, error] = ["code", "error"].map(
    (name) => text.safeParse(ctx.state.query.get(name)).data,
  );
  if (error === "access_denied") {
    return refuseUpstream("provider_cancelled");
  }
  const failed = (cause: string): Refusal => {
    core.log.warn(`Sign-in with ${provider} failed: ${cause.slice(0, 200)}`);
    return refuseUpstream("provider_failed");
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
  profile: UpstreamProfile,
): Promise<SignedIn | Refusal> {
  const meta = { ...(await requestMetaWithBackend(core, ctx)), ...(lang && { language: lang }) };
  return signInUpstream(core, { ...flow, profile, meta, invite, connectTokenId });
}
