import type { Core } from "../core/core.ts";
import { type Context, createRouter, type Middleware, mount } from "../http/context.ts";
import { answerFaults, statusOfFault } from "../http/faults.ts";
import { prefersHtml } from "../http/negotiation.ts";
import { showErrorPage } from "../http/views/error-page.ts";
import { renderPage } from "../http/views/render.ts";
import { signInPage, signUpPage } from "./password-pages.ts";

/** The hosted pages share their paths with the entrecode protocol, and are mounted before it. */
export function hostedPages(core: Core): Middleware[] {
  const router = createRouter();

  router.get("/", (ctx, next) => (prefersHtml(ctx) ? startPage(ctx) : next()));
  router.register("/auth/login", ["GET", "POST"], signInPage(core));
  router.register("/auth/signup", ["GET", "POST"], signUpPage(core));

  return [
    answerFaults((ctx, fault) =>
      showErrorPage(ctx, { status: statusOfFault(fault), name: "fault" }),
    ),
    mount(router),
  ];
}

function startPage(ctx: Context): Promise<void> {
  const { url } = ctx.state.site;
  return renderPage(ctx, "start", { address: `${url.path}/`, url });
}
