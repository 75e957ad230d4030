import { RETURN_PATH } from "../core/clients/own-client.ts";
import type { Core } from "../core/core.ts";
import { hasLocalMailbox } from "../core/mail/local-mailbox.ts";
import { type Context, createRouter, type Middleware, mount } from "../http/context.ts";
import { answerFaults, showFaultPage } from "../http/faults.ts";
import { LINK_PATHS } from "../http/link-paths.ts";
import { prefersHtml } from "../http/negotiation.ts";
import { NOT_ADMITTED_PATH } from "../http/redirect-flow/not-admitted.ts";
import { renderPage } from "../http/views/render.ts";
import { PROVIDERS } from "../platform/settings/provider-settings.ts";
import { addAccountPages } from "./account/routes.ts";
import { admitConnect } from "./account/ways-in.ts";
import { addConsole } from "./console/routes.ts";
import { changeEmailPage, confirmChangeLink, undoChangeLink } from "./email-change.ts";
import { denyLink, resendPage, verifyLink } from "./email-verification.ts";
import { linkPage } from "./link-page.ts";
import { addMailbox } from "./mailbox.ts";
import { notAdmittedPage } from "./not-admitted.ts";
import { abortLink, resetLink, resetRequestPage } from "./password-reset.ts";
import { secondStepPage } from "./second-step.ts";
import { signInPage } from "./sign-in-page.ts";
import { signUpPage } from "./sign-up-page.ts";
import { returnPage } from "./signed-in/visit.ts";
import { connectPage, finishPage } from "./social-pages.ts";

const LINK_PAGES = [
  verifyLink,
  denyLink,
  resetLink,
  abortLink,
  confirmChangeLink,
  undoChangeLink,
  secondStepPage,
];

/** The hosted pages share their paths with the entrecode protocol, and are mounted before it. */
export function hostedPages(core: Core): Middleware[] {
  const router = createRouter();

  router.get("/", (ctx, next) => (prefersHtml(ctx) ? startPage(ctx) : next()));
  router.register("/auth/login", ["GET", "POST"], signInPage(core));
  router.register("/auth/signup", ["GET", "POST"], signUpPage(core));
  router.register("/auth/verify-email", ["GET", "POST"], resendPage(core));
  router.register("/auth/password-reset", ["GET", "POST"], resetRequestPage(core));
  router.register("/auth/change-email", ["GET", "POST"], changeEmailPage(core));
  for (const page of LINK_PAGES) {
    router.register(LINK_PATHS[page.name], ["GET", "POST"], linkPage(core, page));
  }
  for (const provider of PROVIDERS) {
    router.register(
      `/auth/${provider}`,
      ["GET", "POST"],
      [admitConnect(core), connectPage(core, provider)],
    );
    router.register(`/auth/${provider}/finish`, ["GET", "POST"], finishPage(core, provider));
  }
  router.get(NOT_ADMITTED_PATH, notAdmittedPage(core));
  router.get(RETURN_PATH, returnPage);
  addAccountPages(router, core);
  addConsole(router, core);
  if (hasLocalMailbox(core.settings)) {
    addMailbox(router, core);
  }

  return [answerFaults(showFaultPage), mount(router)];
}

function startPage(ctx: Context): Promise<void> {
  const { url } = ctx.state.site;
  return renderPage(ctx, "start", { address: `${url.path}/`, url });
}
