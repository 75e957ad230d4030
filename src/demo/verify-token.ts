import { isIPv6 } from "node:net";
import type { JWTPayload, JWTVerifyGetKey } from "jose";
import type { Context } from "../http/context.ts";

export const CLIENT_ID = "demo";

/** Resolves to the claims, or to undefined if the token is not one of Foyer's for this app. */
export type VerifyToken = (ctx: Context, token: string) => Promise<JWTPayload | undefined>;

/** Knows only what any app knows: the issuer, its own clientID, and where the key is published. */
export function tokenVerifier(issuer: string): VerifyToken {
  let publishedKeys: JWTVerifyGetKey | undefined;

  return async (ctx, token) => {
    const { createRemoteJWKSet, errors, jwtVerify } = await import("jose");
    publishedKeys ??= createRemoteJWKSet(jwksUrl(ctx));
    try {
      const expected = { issuer, audience: CLIENT_ID, algorithms: ["RS256"] };
      return (await jwtVerify(token, publishedKeys, expected)).payload;
    } catch (error) {
      if (error instanceof errors.JOSEError) {
        return undefined;
      }
      throw error;
    }
  };
}

/** By the address that Foyer listens on: inside a container, FOYER_URL may lead nowhere. */
function jwksUrl({ socket, state }: Context): URL {
  const address = socket.localAddress ?? "localhost";
  const host = isIPv6(address) ? `[${address}]` : address;
  return new URL(`http://${host}:${socket.localPort}${state.site.url.path}/.well-known/jwks.json`);
}
