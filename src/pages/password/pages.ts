import * as z from "zod";
import {
  choosePassword,
  needsCurrentPassword,
} from "../../core/methods/password/change-password.ts";
import {
  isPasswordRemovable,
  removePassword,
} from "../../core/methods/password/remove-password.ts";
import { labelOf } from "../../core/model/account.ts";
import { text } from "../../http/input/fields.ts";
import type { AuthenticatorPages, StepForm } from "../authenticator-pages.ts";
import type { Field } from "../forms/fields.ts";
import { FIELDS } from "../forms/fields.ts";
import { withFields } from "../forms/form.ts";
import { ACCOUNT_PATHS } from "../signed-in/account-sections.ts";
import type { Task } from "../signed-in/task.ts";

const passwordField = z.object({ password: text.default(""), currentPassword: text.default("") });

const CURRENT_PASSWORD: Field = {
  ...FIELDS.password,
  name: "currentPassword",
  label: "field.currentPassword",
};

const password: Task = {
  path: "/account/password",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "ownPassword",
    fields: [
      { ...FIELDS.account, label: "field.account" },
      needsCurrentPassword(core, caller) && CURRENT_PASSWORD,
      { ...FIELDS.newPassword, label: "field.newPassword" },
    ],
    typed: { email: labelOf(caller.account) },
    back: ACCOUNT_PATHS.security,
    submit: () => withFields(ctx, passwordField, (fields) => choosePassword(core, caller, fields)),
  }),
};

const remove: Task = {
  path: "/account/password/remove",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "removePassword",
    needless: caller.account.passwordHash === null && "needless.noPassword",
    fields: [needsCurrentPassword(core, caller) && CURRENT_PASSWORD],
    isDestructive: true,
    back: ACCOUNT_PATHS.security,
    submit: () =>
      withFields(ctx, passwordField, ({ currentPassword }) =>
        removePassword(core, caller, currentPassword),
      ),
  }),
};

export const passwordPages: AuthenticatorPages = {
  panel: "signIn",
  rows: {
    account: "/authenticators/password/account",
    console: "/authenticators/password/console",
  },
  accountData: ({ core }, account) => ({ isPasswordRemovable: isPasswordRemovable(core, account) }),
  tasks: [password, remove],
};

export const passwordChangeForm: StepForm = {
  form: () => ({
    name: "replaceGenerated",
    fields: [
      { ...FIELDS.account, label: "field.account" },
      { ...FIELDS.newPassword, label: "field.newPassword" },
    ],
  }),
  // The field has the name that password managers know.
  submit: (_core, ctx, resume) =>
    withFields(ctx, passwordField, ({ password }) =>
      resume(password ? { newPassword: password } : {}),
    ),
};
