import Koa from "koa";
import type { Log } from "../platform/log.ts";
import type { Brand } from "../platform/settings/brand-settings.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { loadCatalogues } from "../ui/messages.ts";
import { checkTemplates } from "../ui/theme.ts";
import { type AssetFiles, createAssets, readAssetFiles } from "./assets.ts";
import { type Body, readBody } from "./body.ts";
import { hasRoute, type Middleware, type RequestState, type Site } from "./context.ts";
import { stripPathPrefix } from "./path-prefix.ts";
import { lazyTemplates } from "./render.ts";
import { logRequests } from "./request-log.ts";
import { securityHeaders } from "./security-headers.ts";
import { parseQuery } from "./url-encoded.ts";

const UNREAD: Body = { format: "other", fields: new Map(), fault: "empty" };

/** What is read from the package and the theme's folder, once, at the start. */
export interface Theme extends Pick<Site, "catalogues" | "templates"> {
  files: AssetFiles;
}

export function loadTheme(brand: Brand): Theme {
  checkTemplates(brand);
  return {
    files: readAssetFiles(brand),
    catalogues: loadCatalogues(brand),
    templates: lazyTemplates(brand),
  };
}

/** The middleware that every route stands behind, then `handlers` in the order given. */
export function createApp(
  settings: Settings,
  { files, ...theme }: Theme,
  log: Log,
  handlers: Middleware[],
  /** The paths of a handler that reads bodies by itself. */
  readsOwnBody: (path: string) => boolean,
): Koa<RequestState> {
  const { url, brand, trustedProxies } = settings;
  const site: Site = { url, brand, log, assets: createAssets(url, brand, files), ...theme };

  const app = new Koa<RequestState>();
  app.proxy = trustedProxies > 0;
  app.maxIpsCount = trustedProxies;
  app.on("error", (error: Error & { headerSent?: boolean }) => {
    // Once the answer is under way, this is a visitor who hung up.
    log[error.headerSent ? "debug" : "error"]({ err: error }, "Could not answer a request");
  });

  const isRoute = (method: string, path: string): boolean =>
    site.assets.has(path) || handlers.some((handler) => hasRoute(handler, method, path));

  app.use(logRequests(log));
  if (url.path) {
    app.use(stripPathPrefix(url, isRoute));
  }
  app.use(securityHeaders(url));
  app.use(site.assets.serve);
  app.use(async (ctx, next) => {
    const body = readsOwnBody(ctx.path) ? UNREAD : await readBody(ctx);
    ctx.state = { site, query: parseQuery(ctx.querystring), body };
    return next();
  });
  for (const handler of handlers) {
    app.use(handler);
  }
  return app;
}
