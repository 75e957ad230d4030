import { isIPv6 } from "node:net";
import type { JWTPayload, JWTVerifyGetKey } from "jose";
import type { Context } from "../http/context.ts";
import { withQuery } from "../http/query-string.ts";

export const CLIENT_ID = "demo";

/** Resolves to the claims, or to undefined if the token is not one of Foyer's for this app. */
export type VerifyToken = (ctx: Context, token: string) => Promise<JWTPayload | undefined>;

/** Knows only what any app knows: the issuer, its own clientID, and where the key is published. */
export function tokenVerifier(issuer: string): VerifyToken {
  let publishedKeys: JWTVerifyGetKey | undefined;

  return async (ctx, token) => {
    const { createRemoteJWKSet, errors, jwtVerify } = await import("jose");
    publishedKeys ??= createRemoteJWKSet(foyerUrl(ctx, "/.well-known/jwks.json"));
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

interface CurrentAccount {
  email: string | null;
  emailVerified: boolean;
  state: string;
}

/** The account as it is now. Undefined if the token has ended, as by a reset or a deletion. */
export async function readAccount(
  ctx: Context,
  token: string,
  { sub }: JWTPayload,
): Promise<CurrentAccount | undefined> {
  const answer = await fetch(foyerUrl(ctx, withQuery("/account", { accountID: sub })), {
    headers: { authorization: `Bearer ${token}` },
  });
  const body = await answer.json();
  if (!answer.ok && answer.status !== 401) {
    throw new Error(`Foyer answered ${answer.status} for the account`);
  }
  return answer.ok ? (body as CurrentAccount) : undefined;
}

/** By the address that Foyer listens on: inside a container, FOYER_URL may lead nowhere. */
function foyerUrl({ socket, state }: Context, route: string): URL {
  const address = socket.localAddress ?? "localhost";
  const host = isIPv6(address) ? `[${address}]` : address;
  return new URL(`http://${host}:${socket.localPort}${state.site.url.path}${route}`);
}
