import type { Core } from "../core/core.ts";
import { RETURN_PATH } from "../core/model/own-client.ts";
import { type Context, createRouter, type Middleware, mount } from "../http/context.ts";
import { answerFaults, showFaultPage } from "../http/faults.ts";
import { prefersHtml } from "../http/negotiation.ts";
import { renderPage } from "../http/render.ts";
import { ACCESS_DENIED_PATH } from "../web/access-denied.ts";
import { LINK_PATHS } from "../web/link-paths.ts";
import { WAITING_PATH } from "../web/paused-sign-in.ts";
import { disownLink } from "./account/new-browser.ts";
import { addAccountPages } from "./account/routes.ts";
import type { AuthenticatorPages } from "./authenticator-pages.ts";
import { addConsole } from "./console/routes.ts";
import { CORRECTION_PATH } from "./email/awaited-address.ts";
import { correctionPage } from "./email/correction-page.ts";
import { changeEmailPage, confirmChangeLink, undoChangeLink } from "./email/email-change.ts";
import { denyLink, resendPage, verifyLink } from "./email/email-verification.ts";
import { emailCodePages } from "./email-code/pages.ts";
import { mailedLinkPage } from "./forms/link-page.ts";
import { totpPages } from "./mfa/pages.ts";
import { mfaStepForm } from "./mfa/step-form.ts";
import { passkeyOfferForm } from "./passkeys/offer-form.ts";
import { passkeyPages } from "./passkeys/pages.ts";
import { passwordChangeForm, passwordPages } from "./password/pages.ts";
import { abortLink, resetLink, resetRequestPage } from "./password/password-reset.ts";
import { recoveryPages } from "./recovery/pages.ts";
import { accessDeniedPage } from "./sign-in/access-denied.ts";
import { attributesStepForm } from "./sign-in/attributes-step.ts";
import { signInPage } from "./sign-in/sign-in-page.ts";
import { signUpPage } from "./sign-in/sign-up-page.ts";
import { type StepForms, stepPage } from "./sign-in/step-page.ts";
import { returnPage } from "./signed-in/return-page.ts";
import { DATA_DELETION_PATH, dataDeletionPage, termsStepForm } from "./terms/pages.ts";
import { upstreamPages } from "./upstream/pages.ts";

/** In the order in which the account page and the console show them. */
const AUTHENTICATORS: AuthenticatorPages[] = [
  passwordPages,
  upstreamPages,
  passkeyPages,
  emailCodePages,
  totpPages,
  recoveryPages,
];

const STEP_FORMS: StepForms = {
  mfa: mfaStepForm,
  "password-change": passwordChangeForm,
  terms: termsStepForm,
  attributes: attributesStepForm,
  "passkey-offer": passkeyOfferForm,
};

const LINK_PAGES = [
  verifyLink,
  denyLink,
  resetLink,
  abortLink,
  confirmChangeLink,
  undoChangeLink,
  disownLink,
];

/** The hosted pages share their paths with the entrecode protocol, and are mounted before it. */
export function hostedPages(core: Core): Middleware[] {
  const router = createRouter();
  const signInForms = AUTHENTICATORS.flatMap(({ signInForm }) => signInForm ?? []);

  router.get("/", (ctx, next) => (prefersHtml(ctx) ? startPage(ctx) : next()));
  router.register("/auth/login", ["GET", "POST"], signInPage(core, signInForms));
  router.register("/auth/signup", ["GET", "POST"], signUpPage(core, signInForms));
  router.register(WAITING_PATH, ["GET", "POST"], resendPage(core));
  router.register(CORRECTION_PATH, ["GET", "POST"], correctionPage(core));
  router.register("/auth/password-reset", ["GET", "POST"], resetRequestPage(core));
  router.register("/auth/change-email", ["GET", "POST"], changeEmailPage(core));
  for (const page of LINK_PAGES) {
    router.register(LINK_PATHS[page.name], ["GET", "POST"], mailedLinkPage(core, page));
  }
  router.register(LINK_PATHS.secondStep, ["GET", "POST"], stepPage(core, STEP_FORMS));
  for (const { addRoutes } of AUTHENTICATORS) {
    addRoutes?.(router, core);
  }
  router.get(ACCESS_DENIED_PATH, accessDeniedPage(core));
  router.get(RETURN_PATH, (ctx) => returnPage(core, ctx));
  router.get(DATA_DELETION_PATH, dataDeletionPage);
  addAccountPages(router, core, AUTHENTICATORS);
  addConsole(router, core, AUTHENTICATORS);

  return [answerFaults(showFaultPage), mount(router)];
}

function startPage(ctx: Context): Promise<void> {
  const { url } = ctx.state.site;
  return renderPage(ctx, "start", { address: `${url.path}/`, url });
}
