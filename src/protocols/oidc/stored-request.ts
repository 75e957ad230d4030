import { decodeJwt, UnsecuredJWT } from "jose";
import { errors, type Interaction, type KoaContextWithOIDC } from "oidc-provider";
import { storedBytes } from "../../http/input/values.ts";
import { DAY, HOUR, toSeconds } from "../../platform/clock.ts";

// Anyone can have a request stored: it waits for a sign-in, a device's code, or a logout's form.

/** For the values of all its parameters. A state of 2 KB is common. */
const MAX_BYTES = 8000;
const MAX_DEVICE_BYTES = 2000;
/** A larger request is not kept overnight, and is not sent back through a proxy's header buffer. */
const USUAL_BYTES = 3000;

/** Call once the library has checked the request, and before it stores it. */
export function boundStoredRequest({ oidc }: KoaContextWithOIDC): void {
  const params = oidc.params ?? {};
  // The hint's signature is checked by now. All that is asked later is whom it names, but a pushed
  // request is checked once more.
  if (typeof params.id_token_hint === "string" && oidc.route !== "pushed_authorization_request") {
    params.id_token_hint = new UnsecuredJWT({ sub: decodeJwt(params.id_token_hint).sub }).encode();
  }
  checkSize(params, oidc.route === "device_authorization" ? MAX_DEVICE_BYTES : MAX_BYTES);
}

/** Of a logout, the library stores only the state and a registered URI. */
export function boundStoredLogout({ query }: KoaContextWithOIDC): void {
  checkSize({ state: query.state }, MAX_BYTES);
}

/** In seconds. A sign-in page may be left open overnight. */
export function interactionLifetime(_: unknown, { params }: Interaction): number {
  return toSeconds(sizeOf(Object.values(params)) > USUAL_BYTES ? HOUR : DAY);
}

function checkSize(params: Record<string, unknown>, limit: number): void {
  const size = sizeOf(Object.values(params));
  if (size > limit) {
    const [longest] = Object.keys(params).sort((a, b) => sizeOf([params[b]]) - sizeOf([params[a]]));
    const error = new errors.InvalidRequest(
      `the parameters have ${size} bytes, but the limit is ${limit}. Shorten ${longest}`,
    );
    // RFC 6749, 4.1.2.1: an error that goes back to the app has to carry the whole state.
    throw Object.assign(error, { allow_redirect: sizeOf([params.state]) <= USUAL_BYTES });
  }
}

function sizeOf(values: unknown[]): number {
  return storedBytes(values.map((value) => value ?? "").join(""));
}
