import * as z from "zod";
import { gatherDataOf } from "../../core/features/account/personal-data.ts";
import {
  editIdentifiers,
  listPasskeysOf,
  removePasskeyOf,
  setRank,
} from "../../core/features/administration/account-support.ts";
import { isVerified, labelOf } from "../../core/model/account.ts";
import { RANKS, rankOf } from "../../core/model/admin-role.ts";
import { text } from "../../http/input/fields.ts";
import { accountName } from "../../http/input/values.ts";
import { FIELDS } from "../forms/fields.ts";
import { withFields } from "../forms/form.ts";
import { asDataFile } from "../signed-in/data-file.ts";
import type { Task } from "../signed-in/task.ts";
import { RANK_LABELS } from "./account-badges.ts";
import { onAccount } from "./on-account.ts";

const emailFields = z.object({ email: text.default(""), verified: z.literal("on").optional() });

const email = onAccount(
  { name: "email", needs: "admit", isSensitive: true },
  ({ core, ctx, caller }, account) => ({
    name: "editEmail",
    fields: [
      { ...FIELDS.email, autocomplete: "off" },
      {
        name: "verified",
        label: "console.emailIsTheirs",
        hint: "console.emailIsTheirsHint",
        type: "checkbox",
        isOptional: true,
      },
    ],
    typed: { email: account.email ?? "" },
    submit: () =>
      withFields(ctx, emailFields, (fields) => {
        const edit = { email: fields.email, isVerified: fields.verified !== undefined };
        return editIdentifiers(core, caller, account.uuid, edit, { email: account.email });
      }),
  }),
);

const verify = onAccount(
  { name: "verify", needs: "admit", isSensitive: true },
  ({ core, caller }, account) => ({
    name: "markVerified",
    // Nobody answers for an address that they have not seen.
    replaces: account.email,
    needless:
      account.email === null
        ? "needless.noAddress"
        : isVerified(account) && "needless.markVerified",
    submit: () =>
      editIdentifiers(core, caller, account.uuid, { isVerified: true }, { email: account.email }),
  }),
);

const name = onAccount({ name: "name", needs: "help" }, ({ core, ctx, caller }, account) => ({
  name: "editName",
  fields: [{ name: "name", label: "field.name", isOptional: true, isProse: true }],
  typed: { name: account.name ?? "" },
  submit: () =>
    withFields(ctx, z.object({ name: accountName.optional() }), (fields) =>
      editIdentifiers(
        core,
        caller,
        account.uuid,
        { name: fields.name || null },
        { name: account.name },
      ),
    ),
}));

const username = onAccount(
  { name: "username", needs: "admit", isSensitive: true },
  ({ core, ctx, caller }, account) => ({
    name: "editUsername",
    fields: [
      { name: "username", label: "field.username", hint: "console.usernameHint", isOptional: true },
    ],
    typed: { username: account.username ?? "" },
    submit: () =>
      withFields(ctx, z.object({ username: text.default("") }), (fields) =>
        editIdentifiers(core, caller, account.uuid, fields, { username: account.username }),
      ),
  }),
);

const RANK_CHOICES = ["none", ...RANKS] as const;

const RANK_HINTS = {
  none: "Cannot open the console.",
  auditor: "Can view the console and the audit log, but cannot change anything.",
  support:
    "Can also help people whose accounts have no role and no permissions. Cannot grant roles or permissions.",
  administrator: "Can do everything, including assigning these roles.",
};

const role = onAccount({ name: "role", isSensitive: true }, ({ core, ctx, caller }, account) => ({
  name: "accountRole",
  fields: [
    {
      name: "role",
      label: "console.role",
      type: "radios",
      options: RANK_CHOICES.map((value) => ({
        value,
        label: value === "none" ? "None" : RANK_LABELS[value],
        hint: RANK_HINTS[value],
      })),
    },
  ],
  typed: { role: rankOf(account) ?? "none" },
  submit: () =>
    withFields(ctx, z.object({ role: z.enum(RANK_CHOICES) }), ({ role: chosen }) => {
      const { permissions, adminRole } = account;
      return setRank(core, caller, account.uuid, chosen === "none" ? undefined : chosen, {
        permissions,
        adminRole,
      });
    }),
}));

const removePasskey = onAccount(
  { name: "passkeys/:passkey/remove", needs: "help", isSensitive: true },
  async ({ core, caller, params }, account) => {
    const listed = await listPasskeysOf(core, caller, account.uuid);
    const passkey = listed.ok ? listed.passkeys.find(({ id }) => id === params.passkey) : undefined;
    return (
      passkey && {
        name: "removeTheirPasskey",
        values: { account: labelOf(account), name: passkey.name },
        isDestructive: true,
        submit: () => removePasskeyOf(core, caller, account.uuid, passkey.id),
      }
    );
  },
);

const exportData = onAccount(
  { name: "export", needs: "help", isSensitive: true },
  ({ core, ctx, caller }, { uuid }) => ({
    name: "exportAccount",
    submit: async () =>
      asDataFile(ctx, `account-${uuid}.json`, await gatherDataOf(core, caller, uuid)),
  }),
);

export const accountEdits: Task[] = [
  email,
  verify,
  name,
  username,
  role,
  removePasskey,
  exportData,
];
