// Every address is made from appURL, and never from a request's Host or X-Forwarded headers.
import { type Incoming, textOption, urlOption, wrongOption } from "./errors.ts";

const PATHS = {
  callback: "/callback",
  signIn: "/sign-in",
  signUp: "/sign-up",
  signOut: "/sign-out",
};
/** As a cookie spells it. */
const MAX_RETURN_LENGTH = 2000;

export type Route = keyof typeof PATHS;

export interface AddressOptions {
  /** Where visitors reach the app, with the path that it is mounted under. */
  appURL: string;
  /** Under `appURL`. The defaults are `/callback`, `/sign-in`, `/sign-up` and `/sign-out`. */
  paths?: Partial<Record<Route, string>> | undefined;
}

export interface Addresses {
  home: string;
  of(route: Route): string;
  /** The address that the visitor sees. */
  publicURL(request: Incoming): URL;
  routeAt(url: URL): Route | undefined;
  /** The wanted page if it is one of the app's, and else its home. */
  pageAt(wanted: string | null | undefined): string;
}

export function addressesFor({ appURL, paths }: AddressOptions): Addresses {
  const base = urlOption("appURL", appURL);
  const { origin, href: home } = new URL(base);
  const root = base.slice(origin.length);
  const routes = Object.keys(PATHS) as Route[];

  function of(route: Route): string {
    const path = paths?.[route] ?? PATHS[route];
    return base + textOption(`paths.${route}`, path, /^(\/[\w.~-]+)+\/?$/, 'like "/callback"');
  }
  const routeByAddress = new Map(routes.map((route) => [of(route), route]));
  for (const key of Object.keys(paths ?? {})) {
    textOption("each key of paths", key, RegExp(`^(${routes.join("|")})$`), routes.join(" or "));
  }
  if (routeByAddress.size < routes.length) {
    throw wrongOption("paths", "four different paths", routes.map(of).join(", "));
  }
  const routeAt = (url: URL): Route | undefined => routeByAddress.get(url.origin + url.pathname);
  const isUnderRoot = ({ pathname }: URL): boolean => `${pathname}/`.startsWith(`${root}/`);

  return {
    home,
    of,
    routeAt,

    publicURL(request): URL {
      const url = new URL(request.url);
      // A proxy may pass the app's path on, or strip it.
      return new URL((isUnderRoot(url) ? origin : base) + url.pathname + url.search);
    },

    pageAt(wanted): string {
      const url = wanted && URL.canParse(wanted, home) && new URL(wanted, `${base}/`);
      if (!url || url.origin !== origin || !isUnderRoot(url) || routeAt(url)) {
        return home;
      }
      // With the origin in front, a path such as `//evil.example` stays a path.
      const page = origin + url.pathname;
      const fits = (to: string): boolean =>
        `${new URLSearchParams({ to })}`.length <= MAX_RETURN_LENGTH;
      return [page + url.search + url.hash, page].find(fits) ?? home;
    },
  };
}
