import { createHash } from "node:crypto";
import { calculateJwkThumbprint, EmbeddedJWK, type JWTVerifyResult, jwtVerify } from "jose";
import { toSeconds } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import { CLIENT_ALGORITHMS } from "../../model/client.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { markOnce } from "../openid/records.ts";

/** In seconds, either way: the same as at the token endpoint. */
const MAX_CLOCK_DIFFERENCE = 300;

export type BadProof = Refused<"bad_dpop_proof">;

export interface ProvedRequest {
  method: string;
  /** Under FOYER_URL, whatever host the request names. */
  url: string;
  token: string;
  proof: string | undefined;
}

/** RFC 9449, 4.3 and 7.1. `jkt` is the thumbprint of the key that the token is bound to. */
export async function checkDpopProof(
  core: Core,
  request: ProvedRequest,
  jkt: string,
): Promise<BadProof | undefined> {
  const cause = await findFault(core, request, jkt);
  return cause ? refuse("bad_dpop_proof", { cause }) : undefined;
}

async function findFault(
  core: Core,
  { method, url, token, proof }: ProvedRequest,
  jkt: string,
): Promise<string | undefined> {
  if (!proof) {
    return "the DPoP header is missing";
  }
  const verified = await verify(core, proof);
  if (!verified) {
    return `it has to be one JWT of typ dpop+jwt, signed by the public jwk in its header with one of ${CLIENT_ALGORITHMS.join(", ")}`;
  }
  const { htm, htu, iat, ath, jti } = verified.payload;
  const now = toSeconds(core.clock.now());
  if ((await calculateJwkThumbprint(verified.protectedHeader.jwk ?? {})) !== jkt) {
    return "its key is not the one that the token is bound to";
  }
  if (htm !== method) {
    return `its htm has to be ${method}`;
  }
  if (targetOf(htu) !== targetOf(url)) {
    return `its htu has to be ${url}`;
  }
  if (iat === undefined || Math.abs(now - iat) > MAX_CLOCK_DIFFERENCE) {
    return `its iat has to be within ${MAX_CLOCK_DIFFERENCE} seconds of ${now}`;
  }
  if (ath !== createHash("sha256").update(token).digest("base64url")) {
    return "its ath has to be the access token's SHA-256 hash, in base64url";
  }
  if (typeof jti !== "string" || jti === "") {
    return "its jti is missing";
  }
  // Until no node takes its iat any more, even one whose clock is behind.
  const keptFor = 3 * MAX_CLOCK_DIFFERENCE;
  const isNew = await markOnce(core, { kind: "DPoPProof", id: `${jkt} ${jti}` }, keptFor);
  return isNew ? undefined : "it was used before; create a new one for each request";
}

/** The key is the sender's own, so whatever cannot be read is their fault. */
function verify({ clock }: Core, proof: string): Promise<JWTVerifyResult | undefined> {
  const expected = { typ: "dpop+jwt", algorithms: [...CLIENT_ALGORITHMS] };
  return jwtVerify(proof, EmbeddedJWK, { ...expected, currentDate: new Date(clock.now()) }).catch(
    () => undefined,
  );
}

/** Without query and fragment. Routes match with and without a slash at their end. */
function targetOf(uri: unknown): string | undefined {
  const url = typeof uri === "string" && URL.canParse(uri) ? new URL(uri) : undefined;
  return url && url.origin + url.pathname.replace(/\/$/, "");
}
