import { createServer } from "node:http";
import express from "express";
import Koa from "koa";
import * as forExpress from "../../sdk/src/express.ts";
import * as forKoa from "../../sdk/src/koa.ts";
import { apiAt } from "./api.ts";
import { closeServer, listenOnLoopback } from "./machine.ts";

/**
 * One app in each framework. `/public` is open to all, `/api` needs `orders:read`, and all else a
 * session. Each answers with what the library has told it, and sets a cookie of its own first.
 */
export const FRAMEWORKS = {
  Express({ signIn, api, mount = "/" }) {
    const foyer = forExpress.signInGuard(signIn);
    const show = (_req, res) => res.json(res.locals);
    const router = express.Router();
    router.all("/api", forExpress.apiGuard(api).requires("orders:read"), show);
    router.get("/public", foyer.optional, show);
    router.use(foyer.required, show);
    const ownCookie = (_req, res, next) => res.append("Set-Cookie", "theme=dark") && next();
    return express().use(ownCookie).use(mount, router);
  },

  Koa({ signIn, api }) {
    const foyer = forKoa.signInGuard(signIn);
    const guards = { api: forKoa.apiGuard(api).requires("orders:read"), public: foyer.optional };
    const app = new Koa().use((ctx) => {
      ctx.append("Set-Cookie", "theme=dark");
      const guard = guards[ctx.path.split("/").at(-1)] ?? foyer.required;
      return guard(ctx, async () => {
        ctx.body = ctx.state;
      });
    });
    return app.callback();
  },
};

export async function listen(handler) {
  const server = createServer(handler);
  const port = await listenOnLoopback(server);
  return { ...apiAt(`http://127.0.0.1:${port}`), port, stop: () => closeServer(server) };
}
