import { MINUTE } from "../../../platform/clock.ts";
import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import { parseWebUrl } from "../../../platform/settings/public-url.ts";
import type { Core } from "../../core.ts";
import { recordToken } from "../../flows/authorization/token-rows.ts";
import {
  checkSessionFor,
  type Granted,
  type GrantRefusal,
  openGrant,
} from "../../flows/sign-in/grants.ts";
import type { Account } from "../../model/account.ts";
import { type Client, isClientOrigin } from "../../model/client.ts";
import { type RateLimited, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Success } from "../../outcome.ts";
import { findGroupNames } from "../../services/groups/store.ts";
import { findBrowserSession } from "../../services/tokens/browser-sessions.ts";
import { toSession } from "../../services/tokens/sessions.ts";
import { endToken, findSignIn, findToken } from "../../services/tokens/store.ts";

// A guarded site cannot read Foyer's cookie. So the browser fetches a code at Foyer, and trades it
// at the site for a pass, which is that site's own cookie.

const CODE_LIFETIME = MINUTE;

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
  const page = parseWebUrl(address);
  return page && isClientOrigin(client, page.origin) ? page : undefined;
}

/** A pass lives no longer than the session at Foyer that it came from. */
export async function checkProxySession(
  core: Core,
  client: Client,
  pass: string,
): Promise<(Account & { groups: string[] }) | undefined> {
  const token = await findToken(core.db, "grant", hashSecret(pass));
  if (!token?.sessionId || token.clientID !== client.clientID || !toSession(core, token).ok) {
    return undefined;
  }
  const parent = toSession(core, await findSignIn(core.db, token.sessionId));
  if (!parent.ok || (await checkSessionFor(core, client, parent.session))) {
    return undefined;
  }
  return { ...token.account, groups: await findGroupNames(core.db, token.account.id) };
}

export async function issueCode(
  core: Core,
  request: ProxyRequest,
): Promise<Success<{ code: string }> | GrantRefusal | RateLimited> {
  const { client, meta } = request;
  const session = await findBrowserSession(core, meta);
  const refusal =
    (await core.rateLimits.count("sign-in", meta)) ??
    (await checkSessionFor(core, client, session));
  if (refusal || !session) {
    return refusal ?? refuse("sign_in_needed");
  }
  const code = randomSecret();
  const now = core.clock.now();
  const recipient = { protocol: "proxy", client, meta, sessionId: session.tokenId } as const;
  const minted = {
    purpose: "proxy-code",
    value: bind(code, request),
    expiresAt: now + CODE_LIFETIME,
  } as const;
  await core.db.transaction((trx) =>
    recordToken({ trx, account: session.account, recipient, now }, minted),
  );
  return { ok: true, code };
}

/** The grant's key is the pass. */
export async function redeemCode(
  core: Core,
  request: ProxyRequest,
  code: string,
): Promise<Granted | GrantRefusal> {
  const token = await findToken(core.db, "proxy-code", hashSecret(bind(code, request)));
  const isOwn =
    toSession(core, token).ok && token && (await endToken(core.db, token.id, core.clock.now()));
  const sessionId = isOwn && token.sessionId;
  return sessionId
    ? core.db.transaction((trx) =>
        openGrant(core, trx, { ...request, protocol: "proxy", sessionId }),
      )
    : refuse("sign_in_needed");
}

function bind(code: string, { client, page, browser }: ProxyRequest): string {
  return [client.clientID, page.origin, browser, code].join(" ");
}
