// What the Express and Koa middleware share.
import type { IncomingHttpHeaders } from "node:http";
import { type ApiOptions, checkScopes, createApi } from "./api.ts";
import { FoyerError, type Incoming } from "./errors.ts";
import { createSignIn, type SignIn, type SignInOptions } from "./sign-in.ts";

/** Express's `req` and Koa's `ctx` both have this shape. `originalUrl` has the mount path. */
export interface NodeRequest {
  method: string;
  originalUrl: string;
  headers: IncomingHttpHeaders;
}

export function toIncoming({ method, originalUrl, headers }: NodeRequest): Incoming {
  const pairs = Object.entries(headers)
    // HTTP/2 has such names as `:path`, which Headers refuses.
    .filter(([name]) => !name.startsWith(":"))
    .map(([name, value]): [string, string] => [name, String(value)]);
  // A request may name a whole URL. The host is never used.
  const path = originalUrl.replace(/^(\w+:\/\/[^/?]*)?\/?/, "");
  return { method, url: `http://localhost/${path}`, headers: new Headers(pairs) };
}

/** Hands the headers over one by one, so that cookies of other middleware stay. */
export function copyHeaders(
  { headers }: Response,
  target: {
    set(name: string, value: string): unknown;
    append(name: string, value: string): unknown;
  },
): void {
  headers.forEach((value, name) => {
    target[name === "set-cookie" ? "append" : "set"](name, value);
  });
}

/** Resolves to the answer, or else to what the app's own handlers are told. */
export type Decide = (request: Incoming) => Promise<Response | object | undefined>;

/** Both middlewares also answer the library's routes. */
export interface SignInGuard<Middleware> extends SignIn {
  required: Middleware;
  optional: Middleware;
}

export interface ApiGuard<Middleware> {
  /** Admits a token that has all of the scopes. */
  requires(...scopes: string[]): Middleware;
}

export function toSignInGuard<M>(options: SignInOptions, wrap: (of: Decide) => M): SignInGuard<M> {
  const signIn = createSignIn(options);
  const optional: Decide = async (request) =>
    (await signIn.handle(request)) ?? signIn.session(request).catch(asStranger);
  return { ...signIn, required: wrap(signIn.guard), optional: wrap(optional) };
}

/** A public page stays up while Foyer is down. */
function asStranger(error: unknown): undefined {
  if (!(error instanceof FoyerError)) {
    throw error;
  }
}

export function toApiGuard<M>(options: ApiOptions, wrap: (of: Decide) => M): ApiGuard<M> {
  const api = createApi(options);
  return {
    requires(...scopes): M {
      checkScopes(scopes);
      return wrap(async (request) => {
        const access = await api.guard(request, ...scopes);
        return access instanceof Response ? access : { access };
      });
    },
  };
}
