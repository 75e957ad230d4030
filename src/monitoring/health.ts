import type { Core } from "../core/core.ts";
import { isReady } from "../core/features/installation/health.ts";
import { createRouter, type Middleware, mount } from "../http/context.ts";

export function healthRoutes(core: Core): Middleware {
  const router = createRouter();
  router.get("/healthz", (ctx) => {
    ctx.body = { status: "ok" };
  });
  router.get("/readyz", async (ctx) => {
    const ready = await isReady(core);
    ctx.status = ready ? 200 : 503;
    ctx.body = { status: ready ? "ok" : "no database" };
  });
  return mount(router);
}
