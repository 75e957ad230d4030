import { randomUUID } from "node:crypto";
import { MINUTE } from "../../../platform/clock.ts";
import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import { parseWebUrl } from "../../../platform/settings/public-url.ts";
import type { Core } from "../../core.ts";
import type { ScopeRefusal } from "../../flows/authorization/scopes.ts";
import {
  admitSession,
  checkSessionFor,
  type SessionRefusal,
} from "../../flows/sign-in/continue-as.ts";
import { grantAttempt, openGrant } from "../../flows/sign-in/grants.ts";
import type { SignedIn } from "../../flows/sign-in/sign-in.ts";
import type { Account } from "../../model/account.ts";
import { type Client, isClientOrigin } from "../../model/client.ts";
import { type RateLimited, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Success } from "../../outcome.ts";
import { STORED_CLIENTS } from "../../services/clients/store.ts";
import { findGroupNames, GROUPS } from "../../services/groups/member-store.ts";
import { findBrowserSession, useBrowserSession } from "../../services/tokens/browser-sessions.ts";
import {
  findAccessOrSessionToken,
  findToken,
  PARENT_SESSION,
} from "../../services/tokens/find-store.ts";
import { defineReadAhead } from "../../services/tokens/read-ahead-store.ts";
import { toSession } from "../../services/tokens/sessions.ts";
import { endToken, insertToken } from "../../services/tokens/store.ts";
import { TRUSTED_BROWSERS } from "../../steps/mfa/store.ts";

// A guarded site cannot read Foyer's cookie. So the browser fetches a code at Foyer, and trades it
// at the site for a proxy session, which is a grant in that site's own cookie.

const CODE_LIFETIME = MINUTE;
/** No name is this long, and the URL parser takes seconds over 100,000 letters outside ASCII. */
const OVERLONG_HOST = /^https?:[/\\]*[^/\\?#]{1000}/i;

/** A page of a guarded site, as one browser asked for it. */
export interface ProxyRequest {
  client: Client;
  page: URL;
  /** The hash of the cookie that the browser has at that site. A code works with no other. */
  browser: string;
  meta: RequestMeta;
}

/** The only places that forward auth leads back to. */
export function pageOfClient(client: Client, address: string): URL | undefined {
  const page = OVERLONG_HOST.test(address) ? undefined : parseWebUrl(address);
  return page && isClientOrigin(client, page.origin) ? page : undefined;
}

const withSession = defineReadAhead("proxy-session", [
  PARENT_SESSION,
  GROUPS,
  TRUSTED_BROWSERS,
  STORED_CLIENTS,
]);

/** All that it takes to find the client and to check this proxy session. */
export function readAheadForProxy(core: Core, key: string): Promise<Core> {
  return withSession(core, { hash: hashSecret(key) });
}

/** It lives no longer than the session at Foyer that it came from. */
export async function checkProxySession(
  core: Core,
  { client, meta }: Pick<ProxyRequest, "client" | "meta">,
  key: string,
): Promise<(Account & { groups: string[] }) | undefined> {
  const token = await findToken(core.db, "grant", hashSecret(key));
  if (!token?.sessionId || token.clientID !== client.clientID || !toSession(core, token).ok) {
    return undefined;
  }
  const parent = await findAccessOrSessionToken(core.db, token.sessionId);
  const session = await useBrowserSession(core, parent);
  if (await checkSessionFor(core, grantAttempt("proxy", client, meta), session)) {
    return undefined;
  }
  return { groups: await findGroupNames(core.db, token.account.id), ...token.account };
}

export async function issueProxyCode(
  core: Core,
  request: ProxyRequest,
): Promise<Success<{ code: string }> | SessionRefusal | RateLimited> {
  const { client, meta } = request;
  const session = await findBrowserSession(core, meta);
  // Without a session nothing is written, so there is nothing to limit.
  const refusal =
    (session && (await core.rateLimits.count("redirect", meta))) ??
    (await admitSession(core, grantAttempt("proxy", client, meta), session));
  if (refusal || !session) {
    return refusal ?? refuse("sign_in_needed");
  }

  const code = randomSecret();
  const now = core.clock.now();
  await insertToken(core.db, {
    id: randomUUID(),
    hash: hashOfCode(code, request),
    accountId: session.account.id,
    purpose: "proxy-code",
    protocol: "proxy",
    clientID: client.clientID,
    sessionId: session.tokenId,
    issuedAt: now,
    expiresAt: now + CODE_LIFETIME,
  });
  return { ok: true, code };
}

/** The token that it returns is the proxy session. */
export async function redeemProxyCode(
  core: Core,
  request: ProxyRequest,
  code: string,
): Promise<SignedIn | SessionRefusal | ScopeRefusal> {
  const token = await findToken(core.db, "proxy-code", hashOfCode(code, request));
  const isOwn =
    toSession(core, token).ok && token && (await endToken(core.db, token.id, core.clock.now()));
  const sessionId = isOwn && token.sessionId;
  return sessionId
    ? openGrant(core, grantAttempt("proxy", request.client, request.meta), sessionId)
    : refuse("sign_in_needed");
}

function hashOfCode(code: string, { client, page, browser }: ProxyRequest): string {
  return hashSecret([client.clientID, page.origin, browser, code].join(" "));
}
