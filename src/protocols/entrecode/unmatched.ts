import type { Layer } from "@koa/router";
import type { Context } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { prefersHtml } from "../../http/negotiation.ts";
import { sendProblem } from "./problems.ts";

/** Answers what no route has answered. As the main protocol, this one speaks for the whole server. */
export async function unmatched(ctx: Context): Promise<void> {
  // Every router notes here the routes whose path matched.
  const routes: Layer[] = ctx.matched ?? [];
  const methods = new Set(routes.flatMap((route) => route.methods));
  const isWrongMethod = methods.size > 0 && !methods.has(ctx.method);

  if (isWrongMethod) {
    refuseMethod(ctx, [...methods]);
  } else if (prefersHtml(ctx)) {
    await showErrorPage(ctx, { status: 404, name: "notFound" });
  } else {
    sendProblem(ctx, {
      code: 1100,
      error: "auth_error",
      detail: "There is no route at this path. GET / links to the API's resources",
    });
  }
}

export function refuseMethod(ctx: Context, allowed: string[]): void {
  ctx.set("Allow", allowed.join(", "));
  sendProblem(ctx, {
    code: 1110,
    error: "auth_error",
    detail: `This route does not accept ${ctx.method}. Use ${allowed.join(" or ")}`,
  });
}
