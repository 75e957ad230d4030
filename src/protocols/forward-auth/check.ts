import * as z from "zod";
import type { Core } from "../../core/core.ts";
import {
  checkProxySession,
  type ProxyRequest,
  readAheadForProxy,
  redeemProxyCode,
} from "../../core/features/devices/proxy-sessions.ts";
import type { Client } from "../../core/model/client.ts";
import { findClient } from "../../core/services/clients/find-client.ts";
import { urlAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { readCookie } from "../../http/cookies.ts";
import { fitsNginx } from "../../http/fit-headers.ts";
import { readFields, text } from "../../http/input/fields.ts";
import { withQuery } from "../../http/query-string.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { hashSecret, isRandomSecret, randomSecret } from "../../platform/secrets.ts";
import {
  guardedAddress,
  guardedPage,
  hasVisitorsQuery,
  isFromNginx,
  isPreflight,
  isRepeatable,
} from "./guarded-request.ts";
import { admit, withAllowedGroupsOnly } from "./identity.ts";
import { recordForeignPage, recordUnknownClient } from "./refused-requests.ts";

export const FORWARD_PATH = "/auth/forward";
export const CODE_PARAMETER = "foyer_code";
/** As Foyer writes it. The query is searched, not parsed, so that the rest of it stays as it is. */
const CODE_PAIRS = new RegExp(`(?:^\\?|&)${CODE_PARAMETER}=[^&]*`, "g");

/** Begins the code of a second round. A browser without cookies has only the address to count in. */
export const AGAIN = "again.";

/** It has to fit into nginx's buffer for headers, and into the sign-in's `state`. */
const MAX_ENCODED_PAGE = 2000;

const checkFields = z.object({
  clientID: text.optional(),
  preflight: z.literal("allow").optional(),
  groups: z.literal("allowed").optional(),
});

/**
 * What a proxy asks before each request. Anything but 200 goes to the browser instead of the page.
 * `warned` has the clients whose long answers the log has told of.
 */
export async function answerProxy(core: Core, ctx: Context, warned: Set<string>): Promise<void> {
  const input = readFields(ctx, checkFields, ["query"]);
  if (!input.ok && input.field !== "clientID") {
    return refuse(
      ctx,
      "An option in the query is not valid. /auth/check accepts preflight=allow and groups=allowed.",
    );
  }
  const fields = input.ok ? input.fields : undefined;
  const reading = await readAhead(core, ctx, fields?.clientID);
  const found = input.ok ? await findClient(reading, input.fields.clientID) : input;
  if (!found.ok) {
    await recordUnknownClient(core, ctx, fields?.clientID, found);
    return refuse(
      ctx,
      "clientID is missing or unknown. The proxy has to call /auth/check?clientID=… with the ID of a registered client.",
    );
  }
  const { client } = found;
  const options = hasVisitorsQuery(ctx) ? undefined : fields;
  const asked = guardedPage(ctx, client);
  if (!asked) {
    await recordForeignPage(core, ctx, client, guardedAddress(ctx));
    return refuse(
      ctx,
      `This site is not among the origins of the client ${client.clientID}. An administrator can add it there.`,
    );
  }
  if (options?.preflight && isPreflight(ctx)) {
    return admit(ctx);
  }

  const code = asked.search.match(CODE_PAIRS)?.[0].slice(`?${CODE_PARAMETER}=`.length) ?? null;
  const page = code === null ? asked : withoutCode(asked);
  const name = cookieName(client.clientID, page.protocol === "https:");
  const sent = readCookie(ctx, name);
  const cookie = isRandomSecret(sent) ? sent : undefined;
  const meta = requestMeta(core, ctx);
  const account = cookie && (await checkProxySession(reading, { client, meta }, cookie));
  if (account && code === null) {
    admit(ctx, options?.groups ? withAllowedGroupsOnly(account, client) : account);
    return warnIfTooLong(ctx, client, warned);
  }
  if (account) {
    return sendToPage(ctx, page);
  }

  // Until it is a proxy session, the cookie is a random value that ties a code to this browser.
  const secret = cookie ?? randomSecret();
  const request = { client, page, browser: hashSecret(secret), meta };
  const granted =
    cookie && code ? await redeemProxyCode(core, request, code.replace(AGAIN, "")) : undefined;
  if (granted?.ok) {
    setSiteCookie(ctx, page, `${name}=${granted.token.value}; Max-Age=${client.tokenLifetime}`);
    return sendToPage(ctx, page);
  }
  if (!cookie) {
    setSiteCookie(ctx, page, `${name}=${secret}`);
  }
  // A sign-in may end in another browser than it began in, as after a reset link. That one needs a
  // code of its own, and only if it still has no cookie then does it keep none.
  const lacksCookie = code !== null && !cookie;
  if (lacksCookie && code.startsWith(AGAIN)) {
    return refuse(ctx, "Signing in needs cookies. Allow them, and open the page again.");
  }
  ctx.state.refusal = "sign_in_needed";
  const again = lacksCookie ? "1" : undefined;
  return sendTo(ctx, withQuery(forwardAddress(ctx, request), { again }));
}

/** Which of the two cookies counts is known only once the client has been found. */
async function readAhead(core: Core, ctx: Context, clientID = ""): Promise<Core> {
  const key =
    readCookie(ctx, cookieName(clientID, true)) ?? readCookie(ctx, cookieName(clientID, false));
  return isRandomSecret(key) ? readAheadForProxy(core, key) : core;
}

/** The rest of the query stays as it is, to the byte. */
function withoutCode(asked: URL): URL {
  const page = new URL(asked);
  page.search = asked.search.replace(CODE_PAIRS, "").replace(/^&/, "?");
  return page;
}

/** Foyer cannot see nginx's buffer, and nginx's own log does not name the cause. */
function warnIfTooLong(ctx: Context, { clientID }: Client, warned: Set<string>): void {
  if (isFromNginx(ctx) && !warned.has(clientID) && !fitsNginx(ctx)) {
    warned.add(clientID);
    ctx.state.site.log.warn(
      `Client ${clientID}: an account's groups do not fit into nginx's default buffer of 4 KB. If nginx answers 500, set proxy_buffer_size as in docs/guides/forward-auth.md, or add &groups=allowed to the check's URL`,
    );
  }
}

function forwardAddress(ctx: Context, { client, page, browser }: ProxyRequest): string {
  return urlAt(ctx, FORWARD_PATH, { clientID: client.clientID, page: shortened(page), browser });
}

function shortened(page: URL): string {
  const fitting = [page.href, page.origin + page.pathname].find(
    (address) => encodeURIComponent(address).length <= MAX_ENCODED_PAGE,
  );
  return fitting ?? `${page.origin}/`;
}

function sendToPage(ctx: Context, page: URL): void {
  sendTo(ctx, page.href);
  if (isFromNginx(ctx) && !fitsNginx(ctx)) {
    sendTo(ctx, shortened(page));
  }
}

/** nginx takes only a 401, and redirects by itself. What is no GET could not be repeated. */
function sendTo(ctx: Context, location: string): void {
  ctx.status = isRepeatable(ctx) && !isFromNginx(ctx) ? 302 : 401;
  ctx.set("Location", location);
}

function refuse(ctx: Context, reason: string): void {
  ctx.state.site.log.warn(`Forward auth refused a request: ${reason}`);
  ctx.status = 403;
  ctx.body = `${reason}\n`;
}

/** One for each client, as several may guard one host. */
function cookieName(clientID: string, isHttps: boolean): string {
  return `${isHttps ? "__Host-" : ""}foyer_pass_${clientID}`;
}

/** It is the site's cookie, so the site's scheme decides whether it is secure. */
function setSiteCookie(ctx: Context, page: URL, cookie: string): void {
  const secure = page.protocol === "https:" ? "; Secure" : "";
  ctx.set("Set-Cookie", `${cookie}; Path=/; HttpOnly; SameSite=Lax${secure}`);
}
