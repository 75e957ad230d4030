// Foyer signs four kinds of JWT with the same keys, and their issuers and audiences can be equal.
// The header's `typ` tells them apart: `JWT` in the redirect flow, `at+jwt` for an API,
// `logout+jwt` for a logout, and none on an ID token, which also has no `jti`.
import { errors, type JWTPayload, type JWTVerifyOptions, jwtVerify } from "jose";
import { FoyerError, textOption } from "./errors.ts";
import { connect, type Foyer, type FoyerOptions } from "./foyer.ts";

interface Claims extends JWTPayload {
  iss: string;
  aud: string;
  jti: string;
  iat: number;
  exp: number;
}

/** Of the redirect flow's token. The optional ones come with the client's `claims`. */
export interface UserClaims extends Claims {
  /** The account's ID. Key your data by this, as an address can change. */
  sub: string;
  email: string | null;
  email_verified: boolean;
  groups?: string[];
  permissions?: string[];
  name?: string;
  username?: string;
  locale?: string;
}

/** Of an API's access token (RFC 9068). */
export interface AccessClaims extends Claims {
  /** The account's ID, or the clientID if a program acts for itself. */
  sub: string;
  client_id: string;
  /** Separated by spaces. */
  scope?: string;
  groups: string[];
  permissions: string[];
}

export interface TokenOptions extends FoyerOptions {
  clientID: string;
  /** Foyer's `FOYER_TOKEN_ISSUER`. The default is `entrecode`. */
  issuer?: string | undefined;
}

/** For the redirect flow's token. It checks no revocation, so a token passes until it expires. */
export function tokenVerifier(options: TokenOptions): (token: string) => Promise<UserClaims> {
  return userTokenVerifier(connect(options), options);
}

export function userTokenVerifier(
  foyer: Foyer,
  { clientID, issuer = "entrecode" }: TokenOptions,
): (token: string) => Promise<UserClaims> {
  return verifier(foyer, {
    typ: "JWT",
    issuer: textOption("issuer", issuer, /./, "Foyer's FOYER_TOKEN_ISSUER"),
    audience: textOption("clientID", clientID, /^[\w.~-]+$/, 'a clientID, such as "shop"'),
  });
}

export function accessTokenVerifier(
  foyer: Foyer,
  resource: string,
): (token: string) => Promise<AccessClaims> {
  return verifier(foyer, {
    typ: "at+jwt",
    issuer: foyer.url,
    audience: textOption("resource", resource, /^\S+$/, "the API's resource, as registered"),
  });
}

function verifier<T>(foyer: Foyer, expected: JWTVerifyOptions): (token: string) => Promise<T> {
  const checks = { ...expected, algorithms: ["RS256"], requiredClaims: ["sub", "jti", "exp"] };

  return async (token) => {
    const { payload } = await jwtVerify<T>(token, foyer.keyFor, checks).catch((cause) => {
      throw cause instanceof errors.JOSEError
        ? new FoyerError("invalid_token", `The token is refused: ${cause.message}.`, { cause })
        : cause;
    });
    // RFC 9449, 7.2: without a proof of its key, a bound token may be a stolen one.
    if ("cnf" in payload) {
      throw new FoyerError(
        "invalid_token",
        "The token is bound to a key (DPoP), which this API does not support. Send a Bearer token.",
      );
    }
    return payload;
  };
}
