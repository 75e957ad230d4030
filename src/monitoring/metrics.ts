import { collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { Core } from "../core/core.ts";
import { outboxState } from "../core/features/installation/health.ts";
import { bearerToken } from "../http/authorization.ts";
import type { Context, Middleware } from "../http/context.ts";
import { requestMeta } from "../http/request-meta.ts";
import { setRetryAfter } from "../http/retry-after.ts";
import { isSameSecret } from "../platform/secrets.ts";

/** Times every request after it, and serves `/metrics` to whoever has the token. */
export function metrics(core: Core, token: string): Middleware {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  addGauges(core, registry);
  const durations = new Histogram({
    name: "foyer_http_request_duration_seconds",
    help: "Requests, by the route that answered",
    labelNames: ["method", "route", "status"],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 5],
    registers: [registry],
  });

  return async (ctx, next) => {
    if (ctx.path === "/metrics") {
      return serve(core, ctx, registry, token);
    }
    const stop = durations.startTimer();
    await next();
    // The route's pattern, never the path: a stranger could make up any number of those.
    stop({ method: ctx.method, route: String(ctx._matchedRoute ?? "none"), status: ctx.status });
  };
}

async function serve(core: Core, ctx: Context, registry: Registry, token: string): Promise<void> {
  const given = bearerToken(ctx);
  const isRight = isSameSecret(given ?? "", token);
  const limited =
    given && (await core.rateLimits.countGuess("metrics", requestMeta(core, ctx), isRight));
  if (limited) {
    setRetryAfter(ctx, limited, core.clock.now());
    ctx.status = 429;
    return;
  }
  if (!isRight) {
    ctx.set("WWW-Authenticate", "Bearer");
    ctx.status = 401;
    return;
  }
  ctx.set("Content-Type", registry.contentType);
  ctx.body = await registry.metrics();
}

function addGauges(core: Core, registry: Registry): void {
  const hashes: Gauge = new Gauge({
    name: "foyer_password_hashes_waiting",
    help: "Password hashes in the queue of this node",
    registers: [registry],
    collect: () => hashes.set(core.hasher.waiting()),
  });
  const mails: Gauge = new Gauge({
    name: "foyer_outbox_mails",
    help: "Mails and webhooks in the outbox that all nodes share",
    labelNames: ["state"],
    registers: [registry],
    async collect(): Promise<void> {
      mails.reset();
      // The other figures matter most while the database is away.
      const counts = await outboxState(core).catch(() => ({}));
      for (const [state, count] of Object.entries<number>({ ...counts })) {
        mails.set({ state }, count);
      }
    },
  });
}
