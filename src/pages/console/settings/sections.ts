import { testMail } from "../../../core/features/administration/settings/manage-settings.ts";
import { refuseSettings } from "../../../core/features/administration/settings/refusals.ts";
import { LOGO_TYPES, MAX_LOGO_BYTES } from "../../../core/model/logo.ts";
import { hasLocalMailbox } from "../../../core/services/mail/local-mailbox.ts";
import { LOGO_FORM_PATH } from "../../../http/uploads.ts";
import { SECTIONS } from "../../../platform/settings/editable.ts";
import { lockOf } from "../../../platform/settings/stored.ts";
import type { Field } from "../../forms/fields.ts";
import { typedValue } from "../../forms/form.ts";
import type { Task, TaskForm, TaskOutcome } from "../../signed-in/task.ts";
import { withLabels } from "./fields.ts";
import { listProviders, METHODS_PATH } from "./providers.ts";
import { settingsForm } from "./settings-form.ts";

const MAIL_PATH = "/admin/settings/mail";
const SIGN_UP_PATH = "/admin/settings/sign-up";

export const brandingTask: Task = {
  path: LOGO_FORM_PATH,
  async open(request): Promise<TaskForm> {
    const { sources, brand } = request.core.settings;
    const { file, fields: sent } = request.ctx.state.body;
    const lockedBy = lockOf(sources, "FOYER_LOGO_URL");
    const logo = file ?? (sent.has("removesLogo") ? null : undefined);
    const form = await settingsForm(request, {
      name: "brandingSettings",
      back: LOGO_FORM_PATH,
      settings: SECTIONS.branding,
      logo: lockedBy ? undefined : logo,
      aside: { partial: "settings-preview" },
    });
    const t = request.ctx.state.site.catalogues.translator("en");
    const upload: Field = {
      name: "logo",
      heading: "settings.logo",
      label: brand.logo ? "settings.replaceLogo" : "settings.uploadLogo",
      hintText: t(file ? "settings.logoNotKept" : "settings.logoHint", {
        size: MAX_LOGO_BYTES / 1024,
      }),
      type: "file",
      accept: LOGO_TYPES.join(","),
      isOptional: true,
      lockedBy,
    };
    const removal: Field = { name: "removesLogo", label: "settings.removeLogo", type: "checkbox" };
    const at = SECTIONS.branding.indexOf("FOYER_LOGO_URL");
    return {
      ...form,
      fields: form.fields?.toSpliced(at, 0, upload, Boolean(brand.logo) && removal),
    };
  },
};

export const mailTask: Task = {
  path: MAIL_PATH,
  open(request): Promise<TaskForm> {
    const { settings } = request.core;
    return settingsForm(request, {
      name: "mailSettings",
      back: MAIL_PATH,
      settings: SECTIONS.mail,
      aside: {
        partial: "settings-test-mail",
        host: settings.mail.smtp && new URL(settings.mail.smtp.url).host,
        hasMailbox: hasLocalMailbox(settings),
      },
    });
  },
};

export const signUpTask: Task = {
  path: SIGN_UP_PATH,
  open: (request) =>
    settingsForm(request, {
      name: "signUpSettings",
      back: SIGN_UP_PATH,
      settings: SECTIONS["sign-up"],
    }),
};

export const methodsTask: Task = {
  path: METHODS_PATH,
  open(request): Promise<TaskForm> {
    const providers = listProviders(request.core.settings);
    return settingsForm(request, {
      name: "methodSettings",
      back: METHODS_PATH,
      settings: SECTIONS.methods,
      intro: { partial: "settings-providers", providers },
      aside: { partial: "settings-callback-list", providers },
    });
  },
};

export const testMailTask: Task = {
  path: `${MAIL_PATH}/test`,
  open: ({ core, ctx, caller }) => ({
    name: "testMail",
    back: MAIL_PATH,
    fields: [
      { name: "email", label: "settings.testMailTo", inputmode: "email", autocomplete: "email" },
    ],
    suggested: { email: caller.account.email ?? undefined },
    async submit(): Promise<TaskOutcome> {
      const outcome = await testMail(core, caller, typedValue(ctx, "email") ?? "");
      return refuseSettings.is(outcome, "test_mail_failed")
        ? refuseSettings("test_mail_failed", {
            cause: outcome.cause,
            remedy: withLabels(ctx, outcome.remedy, SECTIONS.mail),
          })
        : outcome;
    },
  }),
};
