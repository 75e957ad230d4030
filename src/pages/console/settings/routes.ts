import type { Core } from "../../../core/core.ts";
import { readSettings } from "../../../core/features/administration/settings/manage-settings.ts";
import { rightsOf } from "../../../core/model/admin-role.ts";
import type { Routes } from "../../../http/context.ts";
import { toAccent } from "../../../platform/settings/brand-settings.ts";
import { settingsSchema } from "../../../platform/settings/schema.ts";
import { accentStyles, DEFAULT_ACCENT } from "../../../ui/accent.ts";
import { toFields } from "../../forms/form.ts";
import { type Page, requireAdministrator } from "../../signed-in/guards.ts";
import { renderSignedInPage } from "../../signed-in/shell.ts";
import { type Task, taskPage } from "../../signed-in/task.ts";
import { listProviders, providerRemovalTask, providerTask } from "./providers.ts";
import { brandingTask, mailTask, methodsTask, signUpTask, testMailTask } from "./sections.ts";

const HOME = "/admin/settings";

export function addSettings(router: Routes, core: Core): void {
  const toRead = { needs: "read" } as const;
  router.get(HOME, requireAdministrator(core, upToDate(overviewPage), toRead));
  router.get(`${HOME}/accent.css`, requireAdministrator(core, previewStyles, toRead));

  // Looking takes no fresh sign-in, and saving does.
  for (const task of [brandingTask, mailTask, signUpTask, methodsTask, providerTask]) {
    const form = taskPage(task, HOME);
    const show: Page = (request) =>
      rightsOf(request.caller.account).write ? form(request) : readOnlyPage(task)(request);
    const save = taskPage({ ...task, isSensitive: true }, HOME);
    router.get(task.path, requireAdministrator(core, upToDate(show), toRead));
    router.post(task.path, requireAdministrator(core, upToDate(save)));
  }
  for (const task of [testMailTask, providerRemovalTask]) {
    const page = upToDate(taskPage(task, HOME));
    router.register(task.path, ["GET", "POST"], requireAdministrator(core, page));
  }
}

/** Another node may have saved a moment ago. */
function upToDate(page: Page): Page {
  return async (request) => {
    await readSettings(request.core, request.caller);
    return page(request);
  };
}

const overviewPage: Page = (request) => {
  const { settings } = request.core;
  return renderSignedInPage(request, "console/settings/overview", {
    mailHost: settings.mail.smtp && new URL(settings.mail.smtp.url).host,
    isLocal: settings.url.isLocal,
    signUp: settings.signUp,
    allowsEmailCode: settings.allowsEmailCode,
    providers: listProviders(settings).filter(({ state }) => state === "on"),
    warnings: settings.warnings,
  });
};

/** For an auditor or support: what the form holds, without a way to send it. */
function readOnlyPage(task: Task): Page {
  return async (request) => {
    const form = await task.open(request);
    const fields = toFields(form?.fields);
    return renderSignedInPage(request, "console/settings/read-only", { ...form, fields });
  };
}

/** The preview's accent, in the shades that visitors would get. */
const previewStyles: Page = async ({ ctx }) => {
  const typed = settingsSchema.shape.FOYER_ACCENT.safeParse(ctx.state.query.get("accent")).data;
  ctx.type = "css";
  ctx.body = accentStyles(toAccent(typed) ?? DEFAULT_ACCENT);
};
