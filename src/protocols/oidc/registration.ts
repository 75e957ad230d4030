import type { Core } from "../../core/core.ts";
import { type Registered, registerItself } from "../../core/features/openid/registration.ts";
import { MAX_BODY_BYTES } from "../../http/body.ts";
import type { Context } from "../../http/context.ts";
import { allowAnyOrigin } from "../../http/cors.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { setRetryAfter } from "../../http/retry-after.ts";
import { toSeconds } from "../../platform/clock.ts";

const cors = allowAnyOrigin();

/** RFC 7591. Agents that run in a browser call it from any site. */
export async function serveRegistration(core: Core, ctx: Context): Promise<void> {
  await cors(ctx, () => register(core, ctx));
}

async function register(core: Core, ctx: Context): Promise<void> {
  const { format, fields, fault } = ctx.state.body;
  if (!core.settings.isRegistrationOpen) {
    const off =
      "Dynamic client registration is turned off. An administrator can turn it on with FOYER_CLIENT_REGISTRATION=open";
    return refuse(ctx, 404, "invalid_request", off);
  }
  if (ctx.method !== "POST") {
    ctx.set("Allow", "POST");
    return refuse(ctx, 405, "invalid_request", "Send the client's metadata with POST");
  }
  if (fault === "too_large") {
    const limit = `The body may have at most ${MAX_BODY_BYTES} bytes`;
    return refuse(ctx, 413, "invalid_client_metadata", limit);
  }
  if (fault || format !== "json") {
    const expected = "The body has to be a JSON object, sent as application/json";
    return refuse(ctx, 400, "invalid_client_metadata", expected);
  }
  const outcome = await registerItself(core, Object.fromEntries(fields), requestMeta(core, ctx));
  if (outcome.ok) {
    ctx.status = 201;
    ctx.body = toAnswer(outcome, core.clock.now());
  } else if (outcome.reason === "rate_limited") {
    setRetryAfter(ctx, outcome, core.clock.now());
    refuse(ctx, 429, "temporarily_unavailable", outcome.message);
  } else {
    const isUri = outcome.path[0] === "redirect_uris";
    refuse(ctx, 400, isUri ? "invalid_redirect_uri" : "invalid_client_metadata", outcome.message);
  }
}

/** RFC 7591, 3.2.1: what was registered, which is not all that was asked for. */
function toAnswer({ client, secret, authMethod, scope }: Registered, now: number): object {
  return {
    client_id: client.clientID,
    client_id_issued_at: toSeconds(now),
    ...(secret && { client_secret: secret, client_secret_expires_at: 0 }),
    client_name: client.name,
    redirect_uris: client.redirectURIs,
    grant_types: ["authorization_code", "refresh_token"],
    response_types: ["code"],
    token_endpoint_auth_method: authMethod,
    scope,
    jwks: client.jwks,
    jwks_uri: client.selfRegistered?.jwksURI,
    dpop_bound_access_tokens: client.requireDPoP,
    require_pushed_authorization_requests: client.requirePAR,
  };
}

function refuse(ctx: Context, status: number, error: string, description: string): void {
  ctx.status = status;
  ctx.body = { error, error_description: description };
}
