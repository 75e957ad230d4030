import type { Core } from "../../core/core.ts";
import { sendAuditExport } from "../../http/audit-export.ts";
import { createRouter, type Middleware, mount, type Routes } from "../../http/context.ts";
import { answerFaults, showFaultPage } from "../../http/faults.ts";
import { prefersHtml } from "../../http/negotiation.ts";
import { LOGO_API_PATH } from "../../http/uploads.ts";
import { routedProviders } from "../../platform/settings/provider-settings.ts";
import { CODE_PATH } from "../../web/code-form.ts";
import { submitResend, submitResetRequest } from "../../web/mail-forms.ts";
import { anonymousAccountRoute } from "./anonymous-account.ts";
import { emailAvailable, login, logout, register } from "./auth.ts";
import { authRoute } from "./auth-route.ts";
import { emailCode } from "./email-code.ts";
import { entryPoint } from "./entry-point.ts";
import { changeEmail, mailRequestRoute } from "./mail-requests.ts";
import { jwks, publicKeyPem } from "./public-key.ts";
import { describeProblem, describeRelation } from "./reference.ts";
import { refuseWithProblem } from "./refusals.ts";
import { deletePasskey, getPasskeys, postExport, putProfile } from "./resources/account-support.ts";
import { accountsRoute, postAccount, putAccount } from "./resources/accounts.ts";
import {
  deleteAttribute,
  getAttributes,
  postAttribute,
  putAttribute,
} from "./resources/attributes.ts";
import { getAuditEvents } from "./resources/audit.ts";
import { addClientReports } from "./resources/client-reports.ts";
import { deleteClient, getClients, postClient, putClient } from "./resources/clients.ts";
import { deleteDelivery, getDeliveries, getMails, postRetry } from "./resources/deliveries.ts";
import { getExplanation } from "./resources/explanation.ts";
import { changeMember, deleteGroup, getGroups, postGroup, putGroup } from "./resources/groups.ts";
import { deleteInvite, getInvites, postInvites } from "./resources/invites.ts";
import { getMerge, postMerge } from "./resources/merge.ts";
import { resourceRoute } from "./resources/resource-route.ts";
import { sendSchema } from "./resources/schemas.ts";
import { changeLogo, getSettings, postTestMail, putSettings } from "./resources/settings.ts";
import { deleteToken, getTokens, postToken } from "./resources/tokens.ts";
import {
  deleteWebhook,
  getWebhooks,
  postWebhook,
  postWebhookSecret,
  postWebhookTest,
  putWebhook,
} from "./resources/webhooks.ts";
import { refuseMethod, unmatched } from "./unmatched.ts";
import { addUpstreamRoutes } from "./upstream/routes.ts";

export function entrecodeProtocol(core: Core): Middleware[] {
  const router = createRouter();

  router.get("/", (ctx) => entryPoint(core, ctx));
  addAuthRoutes(router, core);
  addResources(router, core);
  router.get("/auth/public-key.pem", (ctx) => publicKeyPem(core, ctx));
  router.get("/.well-known/jwks.json", (ctx) => jwks(core, ctx));
  router.get("/schema/:name", (ctx, next) => sendSchema(ctx, ctx.params.name, next));
  router.get("/relations/*name", (ctx, next) => describeRelation(ctx, ctx.params.name, next));
  router.get("/problems/:code", (ctx, next) => describeProblem(ctx, ctx.params.code, next));

  return [
    answerFaults((ctx, fault) =>
      prefersHtml(ctx) ? showFaultPage(ctx, fault) : refuseWithProblem(core, ctx, fault),
    ),
    mount(router),
    unmatched,
  ];
}

function addAuthRoutes(router: Routes, core: Core): void {
  // A link checker's HEAD must not log anyone out, or send a mail.
  router.head(["/auth/logout", "/auth/password-reset"], (ctx) =>
    refuseMethod(ctx, ["GET", "POST"]),
  );
  // The hosted pages have passed these on, as the caller wants JSON.
  const forms = ["/auth/signup", "/auth/login", "/auth/verify-email", "/auth/change-email"];
  router.get(forms, (ctx) => refuseMethod(ctx, ["POST"]));

  router.post("/auth/signup", authRoute(core, register));
  router.post("/auth/login", authRoute(core, login));
  router.register("/auth/logout", ["GET", "POST"], authRoute(core, logout));
  router.post(CODE_PATH, (ctx) => emailCode(core, ctx));
  router.post("/auth/account", anonymousAccountRoute(core));
  for (const provider of routedProviders(core.settings.providers)) {
    addUpstreamRoutes(router, core, provider);
  }

  router.get("/auth/email", (ctx) => emailAvailable(core, ctx));
  router.post("/auth/verify-email", mailRequestRoute(core, submitResend));
  router.register(
    "/auth/password-reset",
    ["GET", "POST"],
    mailRequestRoute(core, submitResetRequest),
  );
  router.post("/auth/change-email", (ctx) => changeEmail(core, ctx));
}

function addResources(router: Routes, core: Core): void {
  router.get("/account", accountsRoute(core));
  router.post("/account", resourceRoute(core, postAccount));
  router.put("/account", resourceRoute(core, putAccount));
  router.put("/account/profile", resourceRoute(core, putProfile));
  router.post("/account/export", resourceRoute(core, postExport));
  router.get("/account/passkeys", resourceRoute(core, getPasskeys));
  router.delete("/account/passkeys", resourceRoute(core, deletePasskey));

  router.get("/account/explain", resourceRoute(core, getExplanation));
  router.get("/account/merge", resourceRoute(core, getMerge));
  router.post("/account/merge", resourceRoute(core, postMerge));

  router.get("/account/tokens", resourceRoute(core, getTokens));
  router.post("/account/tokens", resourceRoute(core, postToken));
  router.delete("/account/tokens", resourceRoute(core, deleteToken));

  router.get(["/group", "/groups"], resourceRoute(core, getGroups));
  router.post(["/group", "/groups"], resourceRoute(core, postGroup));
  router.put("/group", resourceRoute(core, putGroup));
  router.delete("/group", resourceRoute(core, deleteGroup));
  router.register("/group/member", ["PUT", "DELETE"], resourceRoute(core, changeMember));

  router.get("/webhook", resourceRoute(core, getWebhooks));
  router.post("/webhook", resourceRoute(core, postWebhook));
  router.put("/webhook", resourceRoute(core, putWebhook));
  router.delete("/webhook", resourceRoute(core, deleteWebhook));
  router.post("/webhook/secret", resourceRoute(core, postWebhookSecret));
  router.post("/webhook/test", resourceRoute(core, postWebhookTest));

  router.get("/delivery", resourceRoute(core, getDeliveries));
  router.delete("/delivery", resourceRoute(core, deleteDelivery));
  router.post("/delivery/retry", resourceRoute(core, postRetry));
  router.get("/account/mails", resourceRoute(core, getMails));

  router.get("/audit", resourceRoute(core, getAuditEvents));
  router.get("/audit/export", resourceRoute(core, sendAuditExport));
  router.get("/attribute", resourceRoute(core, getAttributes));
  router.post("/attribute", resourceRoute(core, postAttribute));
  router.put("/attribute", resourceRoute(core, putAttribute));
  router.delete("/attribute", resourceRoute(core, deleteAttribute));

  router.get("/invite", resourceRoute(core, getInvites));
  router.post("/invite", resourceRoute(core, postInvites));
  router.delete("/invite", resourceRoute(core, deleteInvite));

  router.get("/client", resourceRoute(core, getClients));
  router.post("/client", resourceRoute(core, postClient));
  router.put("/client", resourceRoute(core, putClient));
  router.delete("/client", resourceRoute(core, deleteClient));

  router.get("/settings", resourceRoute(core, getSettings));
  router.put("/settings", resourceRoute(core, putSettings));
  router.register(LOGO_API_PATH, ["PUT", "DELETE"], resourceRoute(core, changeLogo));
  router.post("/settings/test-mail", resourceRoute(core, postTestMail));
  addClientReports(router, core);
}
