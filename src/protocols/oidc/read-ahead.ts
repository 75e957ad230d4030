import type { KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import {
  readAheadForApiToken,
  readAheadForAuthorization,
  readAheadForToken,
  readOnce,
} from "../../core/features/openid/read-ahead.ts";
import { isApiToken } from "./api-token-disguise.ts";
import { coreIn, requestMetaIn, setCoreIn } from "./request.ts";

// Each of these runs once the library has read the whole request, so a caller who sends slowly gains
// nothing from before a revocation.

/** The parameter that a grant type redeems, and its kind of record. */
const REDEEMED = new Map([
  ["authorization_code", ["code", "AuthorizationCode"] as const],
  ["refresh_token", ["refresh_token", "RefreshToken"] as const],
]);

export async function readAheadForBrowser(ctx: KoaContextWithOIDC): Promise<void> {
  const { sessionKey } = requestMetaIn(ctx);
  if (sessionKey) {
    setCoreIn(ctx, await readAheadForAuthorization(coreIn(ctx), sessionKey, ctx.query.client_id));
  }
}

export async function readAheadForUserinfo(ctx: KoaContextWithOIDC, id: string): Promise<void> {
  setCoreIn(ctx, await readAheadForToken(coreIn(ctx), { access: { kind: "AccessToken", id } }));
}

/** When the library looks for the client that calls. */
export async function readAheadForClient(ctx: KoaContextWithOIDC, clientID: string): Promise<void> {
  const { route, body = {} } = ctx.oidc;
  if (route === "token") {
    setCoreIn(ctx, await forTokenRequest(coreIn(ctx), body, clientID));
  } else if (route === "introspection" && typeof body.token === "string") {
    setCoreIn(ctx, await forIntrospection(coreIn(ctx), body.token, clientID));
  }
}

function forTokenRequest(
  core: Core,
  body: Record<string, unknown>,
  clientID: string,
): Core | Promise<Core> {
  const [parameter, kind] = REDEEMED.get(String(body.grant_type)) ?? [];
  const id = parameter && body[parameter];
  return kind && typeof id === "string"
    ? readAheadForToken(core, { redeemable: { kind, id } }, clientID)
    : readOnce(core);
}

function forIntrospection(core: Core, id: string, clientID: string): Promise<Core> {
  const candidates = {
    redeemable: { kind: "RefreshToken", id },
    access: { kind: "AccessToken", id },
    other: { kind: "ClientCredentials", id },
  };
  return isApiToken(id)
    ? readAheadForApiToken(core, id, clientID)
    : readAheadForToken(core, candidates, clientID);
}
