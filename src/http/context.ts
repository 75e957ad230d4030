import { Router } from "@koa/router";
import type Koa from "koa";
import type { Client } from "../core/model/client.ts";
import type { Language } from "../core/model/language.ts";
import type { Log } from "../platform/log.ts";
import { memoize } from "../platform/memoize.ts";
import type { Brand } from "../platform/settings/brand-settings.ts";
import type { PublicUrl } from "../platform/settings/public-url.ts";
import type { Catalogues, MessageKey } from "../ui/messages.ts";
import type { Assets } from "./assets.ts";
import type { Body } from "./body.ts";
import type { Parameters } from "./url-encoded.ts";

/** What all requests have in common. */
export interface Site {
  url: PublicUrl;
  brand: Brand;
  log: Log;
  assets: Assets;
  catalogues: Catalogues;
  templates: Templates;
}

export interface Afterwards {
  advice?: MessageKey;
  action?: { label: MessageKey; href: string } | undefined;
}

export interface RequestState {
  site: Site;
  /** With lower-case keys. */
  query: Parameters;
  body: Body;
  /** Set by a page that exists in one language only. */
  language?: Language;
  /** That of the account which the page is about. */
  accountLanguage?: Language | undefined;
  /** For a page that has set none: that of the account which the browser is signed in to. */
  findAccountLanguage?(): Promise<Language | undefined>;
  /**
   * What became of the request, where its status does not tell. `done`: it has acted, though it is a
   * GET. `deferred`: it has not acted yet. `obsolete`: nothing is left to act on, as after the same
   * request. `gone`: the same, and its own page would only say so. `conflict`: the same, unless the form
   * was opened to do it once more.
   */
  result?: "done" | "deferred" | "obsolete" | "gone" | "conflict" | undefined;
  /** Why the request was refused, for the log. A name from the source, never text from a request. */
  refusal?: string | undefined;
  /** For the metrics, where no router of Foyer's own has matched a pattern. */
  route?: string | undefined;
  /** Set by a page that ends something: what is left to say once the page is no longer shown. */
  afterwards?: Afterwards;
  /** Whose name a message stands under. */
  client?: Client | undefined;
  /** Null if the answer deletes the cookie. */
  newSessionKey?: string | null;
  newCsrfToken?: string;
  backend?: Promise<Client | undefined>;
  /** Set by a page for someone who is signed in, which then links there. */
  signOutAt?: string | undefined;
  /** Set by the account page, for the protocol that connects an identity. */
  connectingSessionId?: string;
}

export type Context = Koa.ParameterizedContext<RequestState>;
export type Middleware = Koa.Middleware<RequestState>;
export type Routes = Router<RequestState>;
export type Next = Koa.Next;

export function createRouter(): Routes {
  return new Router<RequestState>();
}

/** The router as plain middleware, once it has all its routes. */
export function mount(router: Routes): Middleware {
  // The library tries every route's pattern for every request, and a request passes several routers.
  const layersAt = memoize((path) => router.stack.filter((layer) => layer.match(path)));
  const { match } = Router.prototype;
  router.match = (path, method) => match.call({ stack: layersAt(path) }, path, method);
  // It adds to the context what its own type asks for.
  const dispatch = router.routes() as unknown as Middleware;
  const mounted: Middleware = (ctx, next) =>
    layersAt(ctx.path).length > 0 ? dispatch(ctx, next) : next();
  return Object.assign(mounted, { router });
}

export function hasRoute(mounted: Middleware, method: string, path: string): boolean {
  const { router } = mounted as { router?: Routes };
  return router?.match(path, method).route ?? false;
}

/** koa-views' middleware, which gives a context its `render`. */
export type Templates = () => Promise<Middleware>;
