import { DatabaseFault } from "../platform/database-fault.ts";
import { Overloaded } from "../platform/overloaded.ts";
import type { Context, Middleware } from "./context.ts";
import { showErrorPage } from "./error-page.ts";
import { HTTP_STATUSES, type RequestRefusal, refuseRequest } from "./refusals.ts";
import { requestIdOf } from "./request-log.ts";

export type Fault = RequestRefusal<"database_fault" | "internal_fault" | "overloaded">;

/** Logs what was thrown, and leaves no more of it than a caller may learn. */
export function reportFault(ctx: Context, error: unknown): Fault {
  if (error instanceof Overloaded) {
    ctx.set("Retry-After", "2");
    return refuseRequest("overloaded");
  }
  ctx.state.site.log.error({ requestId: requestIdOf(ctx), err: error }, "A request failed");
  return error instanceof DatabaseFault
    ? refuseRequest("database_fault")
    : refuseRequest("internal_fault");
}

export function statusOfFault({ category }: Fault): number {
  return HTTP_STATUSES[category];
}

export function showFaultPage(ctx: Context, fault: Fault): Promise<void> {
  return showErrorPage(ctx, { status: statusOfFault(fault), name: "fault" });
}

/** Lets a protocol answer whatever its routes throw in its own error shape. */
export function answerFaults(
  answer: (ctx: Context, fault: Fault) => void | Promise<void>,
): Middleware {
  return (ctx, next) => next().catch((error: unknown) => answer(ctx, reportFault(ctx, error)));
}
