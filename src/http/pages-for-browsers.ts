import { pathAt } from "./addresses.ts";
import type { Middleware } from "./context.ts";
import { showErrorPage } from "./error-page.ts";
import { isNavigation, prefersHtml } from "./negotiation.ts";

/** Someone who has typed the address of an API gets a page, with the status that a program gets. */
export function explainApiErrors(): Middleware {
  return async (ctx, next) => {
    await next();
    if (ctx.status < 400 || ctx.method !== "GET" || !ctx.type.endsWith("json")) {
      return;
    }
    // Some programs ask for HTML first, and still need their error. None needs that of a wrong method.
    if (prefersHtml(ctx) && (ctx.status === 405 || isNavigation(ctx))) {
      const detail =
        ctx.status === 405
          ? `This URL does not accept GET. Use ${ctx.response.get("Allow")}`
          : JSON.stringify(ctx.body);
      const action = { label: "signIn.submit", href: pathAt(ctx, "/account") } as const;
      ctx.type = "html";
      await showErrorPage(ctx, { status: ctx.status, name: "forPrograms", detail, action });
    }
  };
}
