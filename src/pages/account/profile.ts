import * as z from "zod";
import { changeUsername } from "../../core/features/account/change-username.ts";
import { editAccount } from "../../core/features/account/edit-account.ts";
import { text } from "../../http/input/fields.ts";
import { languageTag, withOfferedLanguage } from "../../http/input/language.ts";
import { accountName } from "../../http/input/values.ts";
import { forgetChosenLanguage } from "../../http/language.ts";
import { withFields } from "../forms/form.ts";
import type { Task } from "../signed-in/task.ts";

const profileFields = z.object({ name: accountName.optional(), language: languageTag });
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
        options: ctx.state.site.catalogues.languages.map((value) => ({
          value,
          label: ctx.state.site.catalogues.nameOf(value),
        })),
      },
    ],
    typed: { name: account.name ?? "", language: account.language },
    back: "/account",
    submit: () =>
      withFields(ctx, withOfferedLanguage(ctx, profileFields), ({ name, language }) => {
        if (language !== account.language) {
          forgetChosenLanguage(ctx);
        }
        return editAccount(core, caller, account.uuid, {
          name: name || null,
          language,
          basedOn: { name: account.name, language: account.language },
        });
      }),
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

export const profileTasks: Task[] = [profile, username];
