import * as z from "zod";
import type { Connector } from "../../../connectors/connector.ts";
import { describeFault } from "../../../connectors/describe-fault.ts";
import { countIfRefused } from "../../../core/flows/sign-in/count-sign-in.ts";
import type { UpstreamAttempt } from "../../../core/methods/upstream/paused-attempt.ts";
import { beginUpstreamSignIn } from "../../../core/methods/upstream/sign-in.ts";
import { refuse } from "../../../core/model/refusals.ts";
import type { Refusal, Success } from "../../../core/outcome.ts";
import type { Context } from "../../../http/context.ts";
import { reportFault } from "../../../http/faults.ts";
import { readOptionalBodyFields, text } from "../../../http/input/fields.ts";
import { chosenLanguage } from "../../../http/language.ts";
import { isAtOtherLocalHost } from "../../../http/own-host.ts";
import { presentedToken } from "../../../http/presented-token.ts";
import { type Flow, flowAttempt, readFlow, wantsNewSignIn } from "../../../web/flow.ts";
import { isFromForeignSite, refuseForeignSite } from "../../../web/form-origin.ts";
import { pauseUpstreamAttempt } from "../../../web/upstream-cookie.ts";
import { answerRefusal } from "../auth-route.ts";
import { moveToOwnHost, refuseAttempt } from "./answers.ts";
import { providerFailed } from "./fetch-profile.ts";

/** It is stored until the visitor is back, and anyone can set out. */
const inviteField = z.object({ invite: text.max(100).optional() });

export async function redirectToProvider(connector: Connector, ctx: Context): Promise<void> {
  const { core, provider } = connector;
  const started = await readFlow(core, ctx, { isHosted: true });
  if (!started.ok) {
    return answerRefusal(core, ctx, started, started.flow);
  }
  const { flow } = started;
  if (isFromForeignSite(ctx, flow.client)) {
    return refuseForeignSite(core, ctx, flow.client);
  }
  if (isAtOtherLocalHost(ctx)) {
    return moveToOwnHost(ctx);
  }

  const saved: UpstreamAttempt = {
    provider,
    clientID: flow.client.clientID,
    state: flow.state,
    lang: chosenLanguage(ctx),
    isHosted: ctx.state.query.has("hosted"),
    connectSessionId: ctx.state.connectingSessionId,
  };
  const outcome = await authorizationUrl(connector, ctx, flow, saved).catch((error) =>
    reportFault(ctx, error),
  );
  return outcome.ok ? ctx.redirect(outcome.url) : refuseAttempt(core, ctx, flow, saved, outcome);
}

async function authorizationUrl(
  connector: Connector,
  ctx: Context,
  flow: Flow,
  saved: UpstreamAttempt,
): Promise<Success<{ url: string }> | Refusal> {
  const { core, provider, configured } = connector;
  const input = readOptionalBodyFields(ctx, inviteField, ["query", "body"]);
  if (!input.ok) {
    return input;
  }
  const presented = presentedToken(ctx);
  if (!presented.ok) {
    return presented;
  }
  const attempt = await flowAttempt(core, ctx, flow, "hosted");
  const begun = await beginUpstreamSignIn(core, attempt, provider, presented.token);
  if (!begun.ok || !configured) {
    return begun.ok ? refuse("strategy_disabled") : begun;
  }
  const { connectTokenId } = begun;
  // Only a fresh sign-in changes an account at Foyer itself, or gets an admin token.
  const reauthenticates =
    !connectTokenId && !saved.connectSessionId && (flow.client.admin || wantsNewSignIn(ctx));
  const reauthenticationAskedAt = reauthenticates ? core.clock.now() : undefined;
  const kept = { ...saved, ...input.fields, connectTokenId, reauthenticationAskedAt };
  const client = await configured.client();
  let hasReachedProvider = false;
  try {
    const url = await client.authorizationUrl((secrets) => {
      hasReachedProvider = true;
      return pauseUpstreamAttempt(core, ctx, { ...kept, ...secrets });
    }, reauthenticates);
    return { ok: true, url };
  } catch (fault) {
    // A fault in storing the attempt is Foyer's own.
    if (hasReachedProvider) {
      throw fault;
    }
    const failed = providerFailed(connector, ctx, describeFault(fault));
    return saved.connectSessionId ? failed : countIfRefused(core, attempt, provider, failed);
  }
}
