import type { Core } from "../../../core/core.ts";
import type { Backend, Caller } from "../../../core/model/actor.ts";
import type { Refusal } from "../../../core/outcome.ts";
import type { Context, Middleware } from "../../../http/context.ts";
import { actorOf } from "../../../http/presented-token.ts";
import { type Resource, sendHal } from "../hal.ts";
import { refuseWithProblem } from "../refusals.ts";

/** A handler answers the request itself, unless it returns a refusal. */
export type ResourceOutcome = Promise<Refusal | void>;

export function resourceRoute(
  core: Core,
  handle: (core: Core, ctx: Context, actor: Caller | Backend) => ResourceOutcome,
): Middleware {
  return async (ctx) => {
    const found = await actorOf(core, ctx);
    const refusal = found.ok ? await handle(core, ctx, found.actor) : found;
    if (refusal) {
      refuseWithProblem(core, ctx, refusal);
    }
  };
}

export function sendNoContent(ctx: Context): void {
  ctx.status = 204;
}

export function sendCreated(ctx: Context, resource: Resource): void {
  ctx.status = 201;
  ctx.set("Location", resource._links.self.href);
  sendHal(ctx, resource);
}
