import cors from "@koa/cors";
import type { Middleware } from "./context.ts";

/** For the APIs, where no cookie is a credential. */
export function allowAnyOrigin(): Middleware {
  return cors({ origin: "*", exposeHeaders: ["Retry-After"], maxAge: 7200 });
}
