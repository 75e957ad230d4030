import { createHash } from "node:crypto";
import { anyOf, anyUpTo, performFor, type Step, type Work } from "../load.ts";
import { APP, emailOf } from "../scene.ts";
import { claimsOf, once, postForm, type Works } from "./contender.ts";

// What an OpenID client asks, alike of every server.

export interface OpenIdServer {
  paths: Record<"authorize" | "token" | "userinfo" | "introspect", string>;
  /** How many accounts have a browser that is signed in. */
  people: number;
  headersOfBrowser(number: number): Record<string, string>;
}

interface Tokens {
  email: string;
  subject: unknown;
  access: string;
  refresh: string;
}

type OpenIdRow =
  | "userinfo"
  | "introspection"
  | "client-credentials"
  | "jwt-access-token"
  | "refresh"
  | "code-flow";

const AS_CLIENT = { authorization: `Basic ${btoa(`${APP.clientID}:${APP.secret}`)}` };

const VERIFIER = "v".repeat(43);

export const AUTHORIZATION_QUERY = String(
  new URLSearchParams({
    client_id: APP.clientID,
    redirect_uri: APP.redirectURI,
    response_type: "code",
    scope: "openid email profile offline_access",
    state: "a-state",
    code_challenge: createHash("sha256").update(VERIFIER).digest("base64url"),
    code_challenge_method: "S256",
  }),
);

export function openIdWorks(server: OpenIdServer): Works<OpenIdRow> {
  const { paths, people } = server;
  const signInAll = async (url: string): Promise<Tokens[]> => {
    const all: Tokens[] = [];
    await performFor(url, people, (number) => codeFlow(server, number, all));
    return all;
  };
  // Some servers end an access token with the refresh token beside it, so refreshes get their own.
  const held = once(signInAll);

  return {
    "code-flow": () => () => codeFlow(server, anyUpTo(people), []),
    refresh: async (url) => refresh(paths.token, await signInAll(url)),
    userinfo: async (url) => userinfo(paths.userinfo, await held(url)),
    introspection: async (url) => introspection(paths.introspect, await held(url)),
    "client-credentials": () => ownToken(paths.token, {}, (token) => /^[\w-]{32,}$/.test(token)),
    "jwt-access-token": () =>
      ownToken(paths.token, { resource: APP.api }, (token) =>
        [claimsOf(token).aud].flat().includes(APP.api),
      ),
  };
}

function codeFlow(server: OpenIdServer, number: number, into: Tokens[]): Step {
  const redeem = (code: string): Step => {
    const fields = { code, code_verifier: VERIFIER, redirect_uri: APP.redirectURI };
    return {
      ...postForm(server.paths.token, { grant_type: "authorization_code", ...fields }, AS_CLIENT),
      check: ({ body }) => keep(body, emailOf(number), into),
    };
  };
  return {
    path: `${server.paths.authorize}?${AUTHORIZATION_QUERY}`,
    headers: { accept: "text/html", ...server.headersOfBrowser(number) },
    check({ header }) {
      const code = new URL(header("location")).searchParams.get("code");
      return code !== null && redeem(code);
    },
  };
}

function keep(body: string, email: string, into: Tokens[]): boolean {
  const { access_token: access, refresh_token: refresh, id_token: id } = JSON.parse(body);
  const claims = claimsOf(id);
  into.push({ email, subject: claims.sub, access, refresh });
  // better-auth leaves the address to userinfo.
  return Boolean(access && refresh && claims.sub) && (claims.email ?? email) === email;
}

/** Each refresh token is used once, and its successor joins the queue. */
function refresh(path: string, queue: Tokens[]): Work {
  return () => {
    const { email, refresh: token } = queue.shift() as Tokens;
    return {
      ...postForm(path, { grant_type: "refresh_token", refresh_token: token }, AS_CLIENT),
      check: ({ body }) => keep(body, email, queue) && queue.at(-1)?.refresh !== token,
    };
  };
}

function userinfo(path: string, held: Tokens[]): Work {
  return () => {
    const { email, access } = anyOf(held);
    return {
      path,
      headers: { authorization: `Bearer ${access}` },
      check: ({ body }) => body.includes(`"email":"${email}"`),
    };
  };
}

function introspection(path: string, held: Tokens[]): Work {
  return () => {
    const { subject, access } = anyOf(held);
    return {
      ...postForm(path, { token: access }, AS_CLIENT),
      check: ({ body }) => body.includes('"active":true') && body.includes(`"sub":"${subject}"`),
    };
  };
}

function ownToken(path: string, more: object, isRight: (token: string) => boolean): Work {
  const step: Step = {
    ...postForm(path, { grant_type: "client_credentials", ...more }, AS_CLIENT),
    check: ({ body }) => isRight(JSON.parse(body).access_token),
  };
  return () => step;
}
