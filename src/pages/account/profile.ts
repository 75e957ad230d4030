import * as z from "zod";
import { changeUsername } from "../../core/features/account/change-username.ts";
import { editAccount } from "../../core/features/account/edit-account.ts";
import { LANGUAGES } from "../../core/model/language.ts";
import { pathAt } from "../../http/addresses.ts";
import { text } from "../../http/input/fields.ts";
import { accountName } from "../../http/input/values.ts";
import { submitEmailChange } from "../../web/mail-forms.ts";
import { showCheckMail } from "../forms/notice.ts";
import { type Task, withFields } from "../signed-in/task.ts";

const profileFields = z.object({ name: accountName.optional(), language: z.enum(LANGUAGES) });
const usernameField = z.object({ username: text.default("") });

const profile: Task = {
  path: "/account/profile",
  open: ({ core, ctx, caller, caller: { account } }) => ({
    name: "profile",
    fields: [
      { name: "name", label: "field.name", autocomplete: "name", isOptional: true, isProse: true },
      {
        name: "language",
        label: "field.language",
        type: "select",
        options: LANGUAGES.map((value) => ({
          value,
          label: ctx.state.site.catalogues[value]["language.name"] ?? value,
        })),
      },
    ],
    typed: { name: account.name ?? "", language: account.language },
    back: "/account",
    submit: () =>
      withFields(ctx, profileFields, ({ name, language }) =>
        editAccount(core, caller, account.uuid, {
          name: name || null,
          language,
          basedOn: { name: account.name, language: account.language },
        }),
      ),
  }),
};

const username: Task = {
  path: "/account/username",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "username",
    fields: [
      { name: "username", label: "field.username", hint: "field.usernameHint", isOptional: true },
    ],
    typed: { username: caller.account.username ?? "" },
    back: "/account",
    submit: () =>
      withFields(ctx, usernameField, (fields) => changeUsername(core, caller, fields.username)),
  }),
};

const email: Task = {
  path: "/account/email",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: caller.account.email === null ? "firstEmail" : "changeEmail",
    values: { email: caller.account.email ?? "" },
    fields: ["newEmail"],
    back: "/account",
    submit: async () => {
      const outcome = await submitEmailChange(core, ctx, caller);
      if (!outcome.ok) {
        return outcome;
      }
      const alternative = { label: "account.back", href: pathAt(ctx, "/account") } as const;
      const notice = { values: { email: outcome.email.text }, client: undefined, alternative };
      return { ok: true, show: () => showCheckMail(core, ctx, { ...notice, name: "changeSent" }) };
    },
  }),
};

export const profileTasks: Task[] = [profile, username, email];
