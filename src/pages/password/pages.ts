import * as z from "zod";
import {
  choosePassword,
  needsCurrentPassword,
} from "../../core/methods/password/change-password.ts";
import { labelOf } from "../../core/model/account.ts";
import { text } from "../../http/input/fields.ts";
import type { AuthenticatorPages, StepForm } from "../authenticator-pages.ts";
import { FIELDS } from "../forms/fields.ts";
import { withFields } from "../forms/form.ts";
import type { Task } from "../signed-in/task.ts";

const passwordField = z.object({ password: text.default(""), currentPassword: text.default("") });

const password: Task = {
  path: "/account/password",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "ownPassword",
    fields: [
      { ...FIELDS.account, label: "field.account" },
      needsCurrentPassword(core, caller) && {
        ...FIELDS.password,
        name: "currentPassword",
        label: "field.currentPassword",
      },
      { ...FIELDS.newPassword, label: "field.newPassword" },
    ],
    typed: { email: labelOf(caller.account) },
    back: "/account",
    submit: () => withFields(ctx, passwordField, (fields) => choosePassword(core, caller, fields)),
  }),
};

export const passwordPages: AuthenticatorPages = {
  panel: "signIn",
  rows: {
    account: "/authenticators/password/account",
    console: "/authenticators/password/console",
  },
  tasks: [password],
};

export const passwordChangeForm: StepForm = {
  name: "replaceGenerated",
  fields: [
    { ...FIELDS.account, label: "field.account" },
    { ...FIELDS.newPassword, label: "field.newPassword" },
  ],
  answerFrom: "password",
};
