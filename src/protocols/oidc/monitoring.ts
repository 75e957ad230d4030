import type { Context, Middleware, Next } from "../../http/context.ts";
import type { PublicUrl } from "../../platform/settings/public-url.ts";
import { discoveryAliases, INTERACTION_PATH, isOpenIdPath, ROUTES } from "./paths.ts";

const PATHS = [
  ...Object.values(ROUTES),
  `${ROUTES.end_session}/confirm`,
  `${ROUTES.end_session}/success`,
];

/** These go on with the ID of a request. */
const WITH_UID = [INTERACTION_PATH, ROUTES.authorization, ROUTES.code_verification];

/** The library has a router and errors of its own. This tells the metrics and the log of them. */
export function describeOpenIdRequests(url: PublicUrl): Middleware {
  const aliases = discoveryAliases(url);
  async function describe(ctx: Context, next: Next): Promise<void> {
    await next();
    ctx.state.route = routeOf(ctx.path);
    ctx.state.refusal ??= refusalIn(ctx);
  }
  return (ctx, next) =>
    isOpenIdPath(ctx.path) || aliases.includes(ctx.path) ? describe(ctx, next) : next();
}

function routeOf(path: string): string | undefined {
  // `isOpenIdPath` takes only exact names outside this folder.
  if (!path.startsWith("/oidc/")) {
    return path;
  }
  const route = path.toLowerCase().replace(/\/$/, "");
  const parent = WITH_UID.find((one) => route.startsWith(`${one}/`));
  return PATHS.includes(route) ? route : parent && `${parent}/:uid`;
}

function refusalIn(ctx: Context): string | undefined {
  const body: { error?: unknown; active?: unknown } = Object(ctx.body);
  // RFC 7662, 2.2.
  if (body.active === false) {
    return "token_inactive";
  }
  const location = ctx.response.get("Location");
  const error = body.error ?? (location && errorSentTo(location));
  return typeof error === "string" && /^[a-z_]{1,40}$/.test(error) ? error : undefined;
}

function errorSentTo(location: string): string | null {
  const [, query, fragment] = /^[^?#]*\??([^#]*)#?(.*)$/s.exec(location) ?? [];
  const sent = new URLSearchParams(`${query}&${fragment}`);
  // An app's own address may have such a parameter too, but a refusal has no code beside it.
  return sent.has("iss") && !sent.has("code") ? sent.get("error") : null;
}
