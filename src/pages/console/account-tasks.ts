import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { editAccount } from "../../core/features/account/edit-account.ts";
import {
  clearLockOut,
  sendPasswordReset,
  unblockAccount,
} from "../../core/features/administration/account-support.ts";
import { createVerifiedAccount } from "../../core/features/administration/create-verified-account.ts";
import { isOpenedBy } from "../../core/features/administration/lock-outs.ts";
import { listGroups, setGroups } from "../../core/features/administration/manage-groups.ts";
import { findDevice } from "../../core/features/devices/devices.ts";
import {
  endDevice,
  endOtherDevices,
  hasOtherAccess,
} from "../../core/features/devices/end-devices.ts";
import { ADMIN_PERMISSION } from "../../core/model/permissions.ts";
import { refuse } from "../../core/model/refusals.ts";
import { allClients } from "../../core/services/clients/find-client.ts";
import { text } from "../../http/input/fields.ts";
import { accountName } from "../../http/input/values.ts";
import { FIELDS } from "../forms/fields.ts";
import { withFields } from "../forms/form.ts";
import { describeDevices } from "../signed-in/shell.ts";
import type { Task } from "../signed-in/task.ts";
import { accountEdits } from "./account-edits.ts";
import { checked, PERMISSION_FIELDS, permissionFields, toPermissions } from "./form-values.ts";
import { onAccount } from "./on-account.ts";

const newAccountFields = permissionFields.extend({
  email: text.default(""),
  name: accountName.optional(),
  password: text.optional(),
});

const create: Task = {
  path: "/admin/accounts/new",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "createAccount",
    fields: [
      { ...FIELDS.email, autocomplete: "off" },
      { name: "name", label: "field.name", isOptional: true, isProse: true },
      { ...FIELDS.newPassword, hint: "console.passwordHint", isOptional: true },
      ...PERMISSION_FIELDS,
    ],
    back: "/admin/accounts",
    submit: () =>
      withFields(ctx, newAccountFields, async (fields) => {
        const person = { ...fields, permissions: toPermissions(fields) };
        const made = await createVerifiedAccount(core, caller, person);
        return made.ok ? { ok: true, next: `/admin/accounts/${made.account.uuid}` } : made;
      }),
  }),
};

const block = onAccount({ name: "block", needs: "help" }, ({ core, caller }, { uuid, state }) => ({
  name: "block",
  needless: state === "blocked" && "needless.block",
  isDestructive: true,
  submit: () => editAccount(core, caller, uuid, { state: "blocked" }),
}));

const unblock = onAccount(
  { name: "unblock", needs: "admit", isSensitive: true },
  ({ core, caller }, { uuid, state }) => ({
    name: "unblock",
    needless: state !== "blocked" && "needless.unblock",
    submit: () => unblockAccount(core, caller, uuid),
  }),
);

const unlock = onAccount(
  { name: "unlock", needs: "help", isSensitive: true },
  ({ core, caller }, account) => ({
    name: "unlock",
    needless: !account.lastFailedAt && account.recoveryMisses === 0 && "needless.unlock",
    submit: () => clearLockOut(core, caller, account.uuid),
  }),
);

const sendReset = onAccount({ name: "reset", needs: "help" }, ({ core, caller }, { uuid }) => ({
  name: "sendReset",
  submit: () => sendPasswordReset(core, caller, uuid),
}));

const removeSecondFactor = onAccount(
  { name: "remove-totp", needs: "help", isSensitive: true },
  ({ core, caller }, { uuid, totpAddedAt }) => ({
    name: "removeSecondFactor",
    needless: totpAddedAt === null && "needless.removeSecondFactor",
    isDestructive: true,
    submit: () => editAccount(core, caller, uuid, { removesTotp: true }),
  }),
);

const endTokens = onAccount(
  { name: "devices/sign-out", needs: "help" },
  async ({ core, caller }, account) => ({
    name: "endTokens",
    needless: !(await hasOtherAccess(core, caller, account)) && "needless.endTokens",
    isDestructive: true,
    submit: () => endOtherDevices(core, caller, account.uuid),
  }),
);

const signOutDevice = onAccount(
  { name: "devices/:device/sign-out", needs: "help" },
  async (request, account) => {
    const device = await findDevice(request.core, account, request.params.device ?? "");
    return (
      device && {
        name: "signOutDevice",
        inset: { partial: "devices", devices: await describeDevices(request, [device]) },
        isDestructive: true,
        submit: () => endDevice(request.core, request.caller, account.uuid, device.id),
      }
    );
  },
);

const permissions = onAccount(
  { name: "permissions", isSensitive: true },
  ({ core, ctx, caller }, account) => ({
    name: "permissions",
    fields: PERMISSION_FIELDS,
    typed: {
      role: account.permissions.filter((one) => one === ADMIN_PERMISSION),
      permissions: account.permissions.filter((one) => one !== ADMIN_PERMISSION).join("\n"),
    },
    submit: () =>
      withFields(ctx, permissionFields, (fields) =>
        editAccount(core, caller, account.uuid, {
          permissions: toPermissions(fields),
          basedOn: { permissions: account.permissions },
        }),
      ),
  }),
);

const PROVIDED_HINT =
  "This membership comes from a provider, and is updated at each sign-in with that provider.";

const groups = onAccount(
  { name: "groups", isSensitive: true },
  async ({ core, ctx, caller }, account) => {
    const isProvided = (id: string): boolean =>
      account.providedGroups.some(({ groupId }) => groupId === id);
    const listed = await listGroups(core, caller);
    const clients = await allClients(core);
    const options = (listed.ok ? listed.groups : []).map((group) => {
      const apps = clients.filter((one) => isOpenedBy(one, group)).map(({ name }) => name);
      const hints = [
        apps.length > 0 && `Gives access to ${apps.join(", ")}.`,
        isProvided(group.id) && PROVIDED_HINT,
      ];
      return { value: group.id, label: group.name, hint: hints.filter(Boolean).join(" ") };
    });
    const shown = account.groups.map(({ id }) => id);
    return {
      name: "accountGroups",
      fields: [{ name: "groups", label: "console.groups", type: "checkboxes", options }],
      typed: { groups: shown },
      submit: () =>
        withFields(ctx, z.object({ groups: checked(z.guid()) }), (fields) =>
          setGroups(core, caller, account.uuid, (had) =>
            isDeepStrictEqual(had, shown) ? fields.groups : refuse("changed_meanwhile"),
          ),
        ),
    };
  },
);

const erase = onAccount({ name: "delete", isSensitive: true }, ({ core, caller }, { uuid }) => ({
  name: "deleteAccount",
  isDestructive: true,
  submit: async () => {
    const deleted = await editAccount(core, caller, uuid, { state: "deleted" });
    return deleted.ok ? { ok: true, next: "/admin/accounts" } : deleted;
  },
}));

export const accountTasks: Task[] = [
  create,
  ...accountEdits,
  block,
  unblock,
  unlock,
  sendReset,
  removeSecondFactor,
  endTokens,
  { ...signOutDevice, gone: "deviceGone" },
  permissions,
  groups,
  erase,
];
