import type { Core } from "../../core/core.ts";
import { hasOpenIdClient } from "../../core/features/openid/openid.ts";
import type { RateLimited } from "../../core/model/refusals.ts";
import { MAX_URI_LENGTH } from "../../core/model/same-url.ts";
import { findAnyParty } from "../../core/services/clients/find-client.ts";
import { recordRefusedRequest } from "../../core/services/clients/record-refused-request.ts";
import { urlAt } from "../../http/addresses.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { type ErrorPage, showErrorPage } from "../../http/error-page.ts";
import { pageOfFault, reportFault } from "../../http/faults.ts";
import { text } from "../../http/input/fields.ts";
import { prefersHtml } from "../../http/negotiation.ts";
import { isAtOtherLocalHost, repeatAtOwnHost } from "../../http/own-host.ts";
import { backendOf, requestMeta } from "../../http/request-meta.ts";
import { setRetryAfter } from "../../http/retry-after.ts";
import { errorOf, unknownOrNoOpenId, whyNoOpenId } from "./faults.ts";
import { DISCOVERY_PATH, discoveryAliases, isOpenIdPath, ROUTES } from "./paths.ts";
import { MAX_QUERY_LENGTH, postedQuery } from "./posted.ts";
import type { Serve } from "./provider.ts";
import { serveRegistration } from "./registration.ts";

/** Anyone can ask at these, and each request writes a row or tries a user code. */
const LIMITED = [
  ROUTES.authorization,
  ROUTES.device_authorization,
  ROUTES.code_verification,
  ROUTES.end_session,
];

/** OpenID Connect Core 1.0, 3.1.2.1, and RP-Initiated Logout 1.0, 2: an app may post a form to these. */
const POSTABLE = [ROUTES.authorization, ROUTES.end_session];

const URI_PARAMETERS = ["redirect_uri", "post_logout_redirect_uri"];

/** Koa's own parser, which the library uses, goes through all of them for each one. */
const MAX_PARAMETERS = 500;

/** The library is loaded for the first request that a registered client could have made. */
export function openIdProtocol(core: Core): Middleware {
  const aliases = discoveryAliases(core.settings.url);
  let loaded: Promise<Serve> | undefined;

  async function answer(ctx: Context): Promise<void> {
    if (ctx.path === ROUTES.registration) {
      return serveRegistration(core, ctx);
    }
    if (!loaded && !(await hasOpenIdClient(core))) {
      return refuse(ctx, "invalid_request", await whileOff(core, ctx));
    }
    if (ctx.method === "GET" && prefersHtml(ctx) && isAtOtherLocalHost(ctx)) {
      return repeatAtOwnHost(ctx);
    }
    const route = ctx.path.toLowerCase().replace(/\/$/, "");
    if (ctx.method === "POST" && POSTABLE.includes(route)) {
      return repeatAsGet(ctx, route);
    }
    const limited = LIMITED.includes(route) && (await countRequest(core, ctx, route));
    if (limited) {
      setRetryAfter(ctx, limited, core.clock.now());
      return refuse(ctx, "temporarily_unavailable", { status: 429, name: "tooMany" });
    }
    const detail = excessOf(ctx);
    if (detail) {
      return refuse(ctx, "invalid_request", { status: 400, name: "badRequest", detail });
    }
    loaded ??= import("./provider.ts").then(({ serveOpenId }) => serveOpenId(core));
    return (await loaded)(ctx);
  }

  return (ctx, next) => {
    if (aliases.includes(ctx.path)) {
      ctx.path = DISCOVERY_PATH;
    }
    return isOpenIdPath(ctx.path)
      ? answer(ctx).catch((error: unknown) => {
          const fault = reportFault(ctx, error);
          return refuse(ctx, errorOf(fault), pageOfFault(fault));
        })
      : next();
  };
}

/** What would be too much work for the library. */
function excessOf(ctx: Context): string | undefined {
  const count = ctx.querystring.split("&").length;
  if (count > MAX_PARAMETERS) {
    return `The query has ${count} parameters, but the limit is ${MAX_PARAMETERS}`;
  }
  // As the library reads them, which takes faulty escapes too.
  const query = new URLSearchParams(ctx.querystring);
  const long = URI_PARAMETERS.find((name) =>
    query.getAll(name).some((uri) => uri.length > MAX_URI_LENGTH),
  );
  return long && `${long} may have at most ${MAX_URI_LENGTH} characters`;
}

async function whileOff(core: Core, ctx: Context): Promise<ErrorPage> {
  const clientID = text.safeParse(ctx.state.query.get("client_id")).data;
  const client = await findAnyParty(core, clientID ?? "");
  if (ctx.path === ROUTES.authorization) {
    await recordRefusedRequest(core, requestMeta(core, ctx), {
      protocol: "openid",
      clientID,
      error: "invalid_client",
      description: unknownOrNoOpenId(client),
      parameter: "client_id",
    });
  }
  return client
    ? { status: 404, name: "noPages", client, detail: whyNoOpenId(client) }
    : {
        status: 404,
        name: "notFound",
        detail:
          "No client has redirectURIs, so OpenID Connect is off. Give a client redirectURIs to turn it on",
      };
}

/** A client's own server is exempt. */
async function countRequest(
  core: Core,
  ctx: Context,
  route: string,
): Promise<RateLimited | undefined> {
  const activity = POSTABLE.includes(route) ? "redirect" : "sign-in";
  const limited = await core.rateLimits.count(activity, requestMeta(core, ctx));
  // Only then, or the library would count a wrong secret a second time.
  return limited && (await backendOf(core, ctx)) ? undefined : limited;
}

/** Another site's POST comes without the session's SameSite cookie. The GET after it has that. */
async function repeatAsGet(ctx: Context, route: string): Promise<void> {
  const query = await postedQuery(ctx);
  if (typeof query === "number") {
    const detail =
      query === 413
        ? `The form may have at most ${MAX_QUERY_LENGTH} characters`
        : "The body has to be a form in UTF-8";
    return refuse(ctx, "invalid_request", { status: query, name: "badRequest", detail });
  }
  ctx.status = 303;
  ctx.redirect(urlAt(ctx, `${route}?${query}`));
}

/** RFC 6749, 5.2, or a page. */
async function refuse(ctx: Context, error: string, page: ErrorPage): Promise<void> {
  if (prefersHtml(ctx)) {
    return showErrorPage(ctx, page);
  }
  // It tells nothing of an account, and an app's script has to be able to read why it failed.
  ctx.set({ "Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "Retry-After" });
  ctx.status = page.status;
  ctx.body = { error, error_description: page.detail };
}
