import type { ApiOptions } from "./api.ts";
import {
  type ApiGuard,
  copyHeaders,
  type Decide,
  type NodeRequest,
  type SignInGuard,
  toApiGuard,
  toIncoming,
  toSignInGuard,
} from "./node.ts";
import type { SignInOptions } from "./sign-in.ts";

/** As much of Koa's `ctx` as is used, so that the package needs none of its types. */
interface KoaContext extends NodeRequest {
  state: object;
  status: number;
  body: unknown;
  set(name: string, value: string): unknown;
  append(name: string, value: string): unknown;
}

export type Middleware = (ctx: KoaContext, next: () => Promise<unknown>) => Promise<void>;

/** Sets `ctx.state.user` and `ctx.state.token`. */
export function signInGuard(options: SignInOptions): SignInGuard<Middleware> {
  return toSignInGuard(options, middleware);
}

/** Sets `ctx.state.access`. */
export function apiGuard(options: ApiOptions): ApiGuard<Middleware> {
  return toApiGuard(options, middleware);
}

export { toIncoming };

export async function send(ctx: KoaContext, response: Response): Promise<void> {
  // Koa takes an empty body for 204, and gives a body a type of its own, so the order matters.
  ctx.body = response.body ? Buffer.from(await response.arrayBuffer()) : "";
  ctx.status = response.status;
  copyHeaders(response, ctx);
}

function middleware(decide: Decide): Middleware {
  return async (ctx, next) => {
    const result = await decide(toIncoming(ctx));
    if (result instanceof Response) {
      return send(ctx, result);
    }
    Object.assign(ctx.state, result);
    await next();
  };
}
