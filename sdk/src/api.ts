import {
  answerError,
  errorAsJson,
  FoyerError,
  type Incoming,
  type OnError,
  textOption,
} from "./errors.ts";
import { connect, type FoyerOptions } from "./foyer.ts";
import { type AccessClaims, accessTokenVerifier } from "./tokens.ts";

export interface ApiOptions extends FoyerOptions {
  /** The API's `resource`, which is the audience of its tokens. */
  resource: string;
  onError?: OnError | undefined;
}

export interface Api {
  /** Resolves if the token has all of the scopes, and else throws a FoyerError. */
  verify(token: string, ...scopes: string[]): Promise<AccessClaims>;
  /** The same for a request's Bearer token. A refusal is a Response, as RFC 6750 has it. */
  guard(request: Incoming, ...scopes: string[]): Promise<AccessClaims | Response>;
}

/** It checks no revocation, so an access token passes until it expires. */
export function createApi(options: ApiOptions): Api {
  const verifyToken = accessTokenVerifier(connect(options), options.resource);

  async function verify(token: string, ...scopes: string[]): Promise<AccessClaims> {
    checkScopes(scopes);
    const claims = await verifyToken(token);
    const granted = claims.scope?.split(" ") ?? [];
    const missing = scopes.filter((scope) => !granted.includes(scope)).join(" ");
    if (missing) {
      throw new FoyerError("insufficient_scope", `The token lacks the scope ${missing}.`);
    }
    return claims;
  }

  async function guard(request: Incoming, ...scopes: string[]): Promise<AccessClaims | Response> {
    try {
      return await verify(bearerTokenOf(request), ...scopes);
    } catch (error) {
      if (error instanceof FoyerError && error.status < 500) {
        error.headers["WWW-Authenticate"] = challengeFor(error, scopes);
      }
      return answerError(error, request, options.onError, errorAsJson);
    }
  }

  return { verify, guard };
}

/** RFC 6749, 3.3. */
export function checkScopes(scopes: string[]): void {
  for (const scope of scopes) {
    textOption("each scope", scope, /^[!#-[\]-~]+$/, 'one name, such as "orders:read"');
  }
}

function bearerTokenOf({ headers }: Incoming): string {
  const [scheme, token, ...more] = (headers.get("Authorization") ?? "").split(/ +/);
  if (scheme?.toLowerCase() !== "bearer") {
    throw new FoyerError("not_signed_in", "Send an access token as Authorization: Bearer TOKEN.");
  }
  if (!token || more.length > 0) {
    throw new FoyerError("invalid_request", "Send exactly one token after Bearer.");
  }
  return token;
}

/** RFC 6750, 3: a request without a token gets no error code. */
function challengeFor({ code, message }: FoyerError, scopes: string[]): string {
  // jose's messages have quotation marks, and may quote the token's header.
  const description = message.replace(/[^ !#-[\]-~]/g, "'").slice(0, 200);
  const error = [`error="${code}"`, `error_description="${description}"`];
  const parameters = [
    'realm="api"',
    ...(code === "not_signed_in" ? [] : error),
    ...(scopes.length > 0 ? [`scope="${scopes.join(" ")}"`] : []),
  ];
  return `Bearer ${parameters.join(", ")}`;
}
