import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { Core } from "../core/core.ts";
import { outboxState } from "../core/features/installation/health.ts";
import { bearerToken } from "../http/authorization.ts";
import type { Context, Middleware } from "../http/context.ts";
import { whenAnswered } from "../http/request-log.ts";
import { requestMeta } from "../http/request-meta.ts";
import { setRetryAfter } from "../http/retry-after.ts";
import { isSameSecret } from "../platform/secrets.ts";

const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

/** A browser may get a redirect for these, so the status does not count them. */
const USUAL_FAULTS = ["database_fault", "internal_fault", "overloaded"];
const FAULTS = [...USUAL_FAULTS, "old_login_unavailable"];

/** Times every request after it, and serves `/metrics` to whoever has the token. */
export function metrics(core: Core, token: string): Middleware {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  addGauges(core, registry);
  countSignIns(core, registry);
  const durations = new Histogram({
    name: "foyer_http_request_duration_seconds",
    help: "Requests, by the route that answered",
    labelNames: ["method", "route", "status"],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 5],
    registers: [registry],
  });
  const faults = new Counter({
    name: "foyer_faults_total",
    help: "Requests that failed through no fault of the caller, whatever their status",
    labelNames: ["reason"],
    registers: [registry],
  });
  // From zero, or `increase` would miss the first.
  for (const reason of core.settings.oldLoginURL ? FAULTS : USUAL_FAULTS) {
    faults.inc({ reason }, 0);
  }

  return async (ctx, next) => {
    if (ctx.path === "/metrics") {
      return serve(core, ctx, registry, token);
    }
    const stop = durations.startTimer();
    await whenAnswered(ctx, next, (status) => {
      // The route's pattern, never the path: a stranger could make up any number of those.
      const route = ctx.state.route ?? String(ctx._matchedRoute ?? "none");
      stop({ method: METHODS.includes(ctx.method) ? ctx.method : "other", route, status });
      const reason = FAULTS.find((fault) => fault === ctx.state.refusal);
      if (reason) {
        faults.inc({ reason });
      }
    });
  };
}

function countSignIns(core: Core, registry: Registry): void {
  const signIns = new Counter({
    name: "foyer_sign_ins_total",
    help: "Attempts to sign in, by how they ended",
    labelNames: ["outcome", "method", "client"],
    registers: [registry],
  });
  core.signIns.on("ended", ({ outcome, method, clientID = "" }) =>
    signIns.inc({ outcome, method, client: clientID }),
  );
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
    help: "Mails, webhooks and logout tokens in the outbox that all nodes share",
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
