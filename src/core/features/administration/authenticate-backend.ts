import { decodeJwt, decodeProtectedHeader } from "jose";
import { toSeconds } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import type { Backend } from "../../model/actor.ts";
import { OWN_CLIENT_ID } from "../../model/own-client.ts";
import { type Refused, refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Success } from "../../outcome.ts";
import { API_TOKEN_TYPE, checkApiToken, type LiveApiToken } from "../openid/api-tokens.ts";
import { type BadProof, checkDpopProof, type ProvedRequest } from "./dpop-proof.ts";

export type BackendRefusal = TokenRefusal | BadProof | Refused<"wrong_token_scheme">;

export interface BackendRequest extends ProvedRequest {
  scheme: "Bearer" | "DPoP";
}

/** By its looks alone, to tell which check it is for. */
export function isApiToken(token: string): boolean {
  try {
    return decodeProtectedHeader(token).typ === API_TOKEN_TYPE && "grant" in decodeJwt(token);
  } catch {
    return false;
  }
}

/** The client is read anew each time, so that it loses access with `admin` or with its secret. */
export async function authenticateBackend(
  core: Core,
  request: BackendRequest,
  meta: RequestMeta,
): Promise<Success<{ backend: Backend }> | BackendRefusal> {
  const live = await checkApiToken(core, request.token);
  if (!live) {
    return refuse(hasExpired(core, request.token) ? "token_ended" : "token_invalid");
  }
  if (live.api.clientID !== OWN_CLIENT_ID || live.grant) {
    const wanted = `a client's own token with the resource ${core.settings.url.base}`;
    return { ...refuse("token_invalid"), message: `The token is for another API. Send ${wanted}` };
  }
  const { client, scopes } = live;
  return (
    (await checkBinding(core, request, live)) ?? {
      ok: true,
      // Having proved itself, it is exempt from the rate limits.
      backend: { isBackend: true, client, scopes, meta: { ...meta, backend: client } },
    }
  );
}

/** RFC 9449, 7.2: a bound token must never pass as a bearer token. */
async function checkBinding(
  core: Core,
  request: BackendRequest,
  { claims, client }: LiveApiToken,
): Promise<BackendRefusal | undefined> {
  const wrong = (cause: string): BackendRefusal => refuse("wrong_token_scheme", { cause });
  if (claims.cnf) {
    return request.scheme === "DPoP"
      ? checkDpopProof(core, request, claims.cnf.jkt)
      : wrong("The token is bound to a key. Send it as Authorization: DPoP, with a proof");
  }
  if (client.requireDPoP) {
    return wrong(
      "The client has requireDPoP, but the token is not bound to a key. Request a new token with a DPoP proof",
    );
  }
  return request.scheme === "DPoP"
    ? wrong("The token is not bound to a key. Send it as Authorization: Bearer")
    : undefined;
}

/** Only to choose the words of a refusal, so the signature does not matter. */
function hasExpired({ clock }: Core, token: string): boolean {
  return isApiToken(token) && Number(decodeJwt(token).exp) <= toSeconds(clock.now());
}
