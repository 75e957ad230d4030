import * as z from "zod";
import type { Core } from "../../core/core.ts";
import {
  checkProxySession,
  type ProxyRequest,
  pageOfClient,
  redeemProxyCode,
} from "../../core/features/forward-auth/proxy-sessions.ts";
import type { Account } from "../../core/model/account.ts";
import { isVerified } from "../../core/model/account.ts";
import { findClient } from "../../core/services/clients/find-client.ts";
import { urlAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { readCookie } from "../../http/cookies.ts";
import { readFields, text } from "../../http/input/fields.ts";
import { withQuery } from "../../http/query-string.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { hashSecret, isRandomSecret, randomSecret } from "../../platform/secrets.ts";

export const FORWARD_PATH = "/auth/forward";
export const CODE_PARAMETER = "foyer_code";

/** Begins the code of a second round. A browser without cookies has only the address to count in. */
export const AGAIN = "again.";

/** It has to fit into nginx's buffer for headers, and into the sign-in's `state`. */
const MAX_ENCODED_PAGE = 2000;

const clientField = z.object({ clientID: text.optional() });

/** What a proxy asks before each request. Anything but 200 goes to the browser instead of the page. */
export async function answerProxy(core: Core, ctx: Context): Promise<void> {
  const input = readFields(ctx, clientField, ["query"]);
  const found = input.ok ? await findClient(core, input.fields.clientID) : input;
  if (!found.ok) {
    return refuse(ctx, "The proxy has to ask /auth/check?clientID=… with a registered client.");
  }
  const { client } = found;
  const asked = pageOfClient(client, addressAskedFor(ctx));
  if (!asked) {
    return refuse(ctx, `This site is not among the origins of the client ${client.clientID}.`);
  }

  const code = asked.searchParams.get(CODE_PARAMETER);
  const page = code === null ? asked : withoutCode(asked);
  const name = cookieName(client.clientID, page);
  const sent = readCookie(ctx, name);
  const cookie = isRandomSecret(sent) ? sent : undefined;
  const meta = requestMeta(core, ctx);
  const account = cookie && (await checkProxySession(core, { client, meta }, cookie));
  if (account) {
    return code === null ? admit(ctx, account) : sendTo(ctx, page.href);
  }

  // Until it is a proxy session, the cookie is a random value that ties a code to this browser.
  const secret = cookie ?? randomSecret();
  const request = { client, page, browser: hashSecret(secret), meta };
  const granted =
    cookie && code ? await redeemProxyCode(core, request, code.replace(AGAIN, "")) : undefined;
  if (granted?.ok) {
    setSiteCookie(ctx, page, `${name}=${granted.token.value}; Max-Age=${client.tokenLifetime}`);
    return sendTo(ctx, page.href);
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
  const again = lacksCookie ? "1" : undefined;
  return sendTo(ctx, withQuery(forwardAddress(ctx, request), { again }));
}

/** nginx is told to send the first header. Caddy and Traefik send the others by themselves. */
function addressAskedFor(ctx: Context): string {
  const forwarded = `${ctx.get("X-Forwarded-Proto")}://${ctx.get("X-Forwarded-Host")}`;
  const address = ctx.get("X-Original-URL") || forwarded + ctx.get("X-Forwarded-Uri");
  // Caddy and Traefik name a WebSocket's scheme.
  return Buffer.from(address.replace(/^ws/, "http"), "latin1").toString();
}

/** The rest of the query stays as it is, to the byte. */
function withoutCode(asked: URL): URL {
  const page = new URL(asked);
  const pairs = asked.search.slice(1).split("&");
  page.search = pairs.filter((pair) => !new URLSearchParams(pair).has(CODE_PARAMETER)).join("&");
  return page;
}

/** Every header is always there, so that the proxy replaces one that the browser made up. */
function admit(ctx: Context, account: Account & { groups: string[] }): void {
  const identity = {
    "Remote-User": account.uuid,
    "Remote-Username": account.username,
    // An app behind a proxy cannot ask whether an address is verified.
    "Remote-Email": isVerified(account) ? account.email : null,
    "Remote-Name": account.name,
    "Remote-Groups": account.groups.join(","),
  };
  for (const [header, value] of Object.entries(identity)) {
    // Node writes a header's characters as bytes, so this puts UTF-8 on the wire.
    ctx.set(header, Buffer.from(value ?? "").toString("latin1"));
  }
  ctx.body = Buffer.alloc(0);
}

function forwardAddress(ctx: Context, { client, page, browser }: ProxyRequest): string {
  const fitting = [page.href, page.origin + page.pathname].find(
    (address) => encodeURIComponent(address).length <= MAX_ENCODED_PAGE,
  );
  const request = { clientID: client.clientID, page: fitting ?? `${page.origin}/`, browser };
  return urlAt(ctx, FORWARD_PATH, request);
}

/** nginx takes only a 401, and redirects by itself. What is no GET could not be repeated. */
function sendTo(ctx: Context, location: string): void {
  const isRepeatable = ["", "GET", "HEAD"].includes(ctx.get("X-Forwarded-Method"));
  ctx.status = isRepeatable && !ctx.get("X-Original-URL") ? 302 : 401;
  ctx.set("Location", location);
}

function refuse(ctx: Context, reason: string): void {
  ctx.state.site.log.warn(`Forward auth refused a request: ${reason}`);
  ctx.status = 403;
  ctx.body = `${reason}\n`;
}

/** One for each client, as several may guard one host. */
function cookieName(clientID: string, page: URL): string {
  return `${page.protocol === "https:" ? "__Host-" : ""}foyer_pass_${clientID}`;
}

/** It is the site's cookie, so the site's scheme decides whether it is secure. */
function setSiteCookie(ctx: Context, page: URL, cookie: string): void {
  const secure = page.protocol === "https:" ? "; Secure" : "";
  ctx.set("Set-Cookie", `${cookie}; Path=/; HttpOnly; SameSite=Lax${secure}`);
}
