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
import type { AccessClaims, UserClaims } from "./tokens.ts";

declare global {
  namespace Express {
    interface Locals {
      user?: UserClaims;
      token?: string;
      access?: AccessClaims;
    }
  }
}

/** As much of Express's `res` as is used, so that the package needs none of its types. */
interface ExpressResponse {
  locals: object;
  status(code: number): unknown;
  set(name: string, value: string): unknown;
  append(name: string, value: string): unknown;
  end(body: Uint8Array): unknown;
}

// Generic, so that Express still infers a route's parameters from its path.
export type Middleware = <Req extends NodeRequest, Res extends ExpressResponse>(
  req: Req,
  res: Res,
  next: (error?: unknown) => void,
) => void;

/** Sets `res.locals.user` and `res.locals.token`. */
export function signInGuard(options: SignInOptions): SignInGuard<Middleware> {
  return toSignInGuard(options, middleware);
}

/** Sets `res.locals.access`. */
export function apiGuard(options: ApiOptions): ApiGuard<Middleware> {
  return toApiGuard(options, middleware);
}

export { toIncoming };

export async function send(res: ExpressResponse, response: Response): Promise<void> {
  const body = new Uint8Array(await response.arrayBuffer());
  res.status(response.status);
  copyHeaders(response, res);
  res.end(body);
}

function middleware(decide: Decide): Middleware {
  async function admits(req: NodeRequest, res: ExpressResponse): Promise<boolean> {
    const result = await decide(toIncoming(req));
    if (result instanceof Response) {
      await send(res, result);
      return false;
    }
    Object.assign(res.locals, result);
    return true;
  }
  // Express 4 does not look at a promise that a middleware returns.
  return (req, res, next) => void admits(req, res).then((isIn) => isIn && next(), next);
}
