import type { Core } from "../../core/core.ts";
import { SETUP_PATH } from "../../core/features/administration/first-administrator.ts";
import type { Routes } from "../../http/context.ts";
import type { AuthenticatorPages } from "../authenticator-pages.ts";
import { type Page, requireAdministrator } from "../signed-in/guards.ts";
import { taskPage } from "../signed-in/task.ts";
import { accountTasks } from "./account-tasks.ts";
import { accountPage, accountsPage } from "./accounts.ts";
import { ATTRIBUTES_PATH, attributesPage, attributeTasks } from "./attributes.ts";
import { auditExportPage, auditPage } from "./audit.ts";
import { addClientRoutes } from "./client-routes.ts";
import { clientTasks } from "./client-tasks.ts";
import { clientPage, clientsPage, refusedRequestsPage } from "./clients.ts";
import { deliveryPage, deliveryTasks } from "./delivery.ts";
import { explainPage } from "./explain.ts";
import { groupPage, groupsPage, groupTasks } from "./groups.ts";
import { invitesPage, inviteTasks } from "./invites.ts";
import { MERGE_PATH, mergeTargetPage, mergeTask } from "./merge.ts";
import { overviewPage } from "./overview.ts";
import { addSettings } from "./settings/routes.ts";
import { setupPage } from "./setup.ts";
import { webhookPages, webhookTasks } from "./webhooks.ts";

export function addConsole(router: Routes, core: Core, authenticators: AuthenticatorPages[]): void {
  const pages: Record<string, Page> = {
    "/admin": overviewPage,
    "/admin/accounts": accountsPage,
    "/admin/accounts/:id": (request) => accountPage(request, authenticators),
    "/admin/accounts/:id/explain": explainPage,
    "/admin/groups": groupsPage,
    "/admin/groups/:id": groupPage,
    "/admin/invites": invitesPage,
    [ATTRIBUTES_PATH]: attributesPage,
    "/admin/clients": clientsPage,
    "/admin/clients/refused": refusedRequestsPage,
    "/admin/client": clientPage,
    "/admin/audit": auditPage,
    "/admin/audit/export": auditExportPage,
    "/admin/delivery": deliveryPage,
    ...webhookPages,
  };

  router.register(SETUP_PATH, ["GET", "POST"], setupPage(core));
  addSettings(router, core);
  addClientRoutes(router, core);
  router.get(MERGE_PATH, requireAdministrator(core, mergeTargetPage));
  // Before the pages, whose `:id` would take a task's `new`.
  for (const task of [
    ...accountTasks,
    mergeTask,
    ...groupTasks,
    ...inviteTasks,
    ...webhookTasks,
    ...deliveryTasks,
    ...attributeTasks,
    ...clientTasks,
  ]) {
    router.register(
      task.path,
      ["GET", "POST"],
      requireAdministrator(core, taskPage(task, "/admin"), task),
    );
  }
  for (const [path, page] of Object.entries(pages)) {
    router.get(path, requireAdministrator(core, page, { needs: "read" }));
  }
}
