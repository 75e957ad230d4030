import { type Refusals, refuse } from "../core/outcome.ts";
import { DatabaseFault } from "../platform/database-fault.ts";
import type { Context, Middleware } from "./context.ts";
import { showErrorPage } from "./views/error-page.ts";

export type Fault = Refusals<"database_fault" | "internal_fault">;

/** Logs what was thrown, and leaves no more of it than a caller may learn. */
export function reportFault(ctx: Context, error: unknown): Fault {
  ctx.state.site.log.error({ err: error }, "A request failed");
  return error instanceof DatabaseFault ? refuse("database_fault") : refuse("internal_fault");
}

export function statusOfFault({ reason }: Fault): number {
  return reason === "database_fault" ? 503 : 500;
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
