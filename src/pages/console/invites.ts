import * as z from "zod";
import {
  createInvites,
  MAX_INVITES_AT_ONCE,
} from "../../core/features/administration/create-invites.ts";
import { appsToJoin } from "../../core/features/administration/invite-links.ts";
import { listGroups } from "../../core/features/administration/manage-groups.ts";
import {
  type Invite,
  listInvites,
  listUsedInvites,
  withdrawInvite,
} from "../../core/features/administration/manage-invites.ts";
import { givesRights } from "../../core/model/permissions.ts";
import { isStale } from "../../core/services/permissions/freshness.ts";
import { pathAt } from "../../http/addresses.ts";
import { text } from "../../http/input/fields.ts";
import { wholeNumber } from "../../http/input/values.ts";
import { DAY } from "../../platform/clock.ts";
import { FIELDS } from "../forms/fields.ts";
import { typedValue, withFields } from "../forms/form.ts";
import { type Page, showNotFound, signInAddress } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import type { Task } from "../signed-in/task.ts";
import { PAGE_SIZE } from "./accounts.ts";
import { checked, PERMISSION_FIELDS, permissionFields, toPermissions } from "./form-values.ts";

const inviteFields = permissionFields.extend({
  count: wholeNumber(1, MAX_INVITES_AT_ONCE),
  email: text.optional(),
  clientID: text.optional(),
  days: wholeNumber(1, 3650).optional(),
  groups: checked(text),
  short: checked(z.literal("yes")),
});

export const invitesPage: Page = async (request) => {
  const { core, ctx, caller } = request;
  const page = wholeNumber(1, 1e6).safeParse(ctx.state.query.get("page")).data ?? 1;
  const sort = [{ field: "created", isDescending: true } as const];
  const listed = await listInvites(core, caller, undefined, { page, size: PAGE_SIZE, sort });
  if (!listed.ok) {
    return showNotFound(ctx, "/admin");
  }
  const older = listed.total > page * PAGE_SIZE && pathAt(ctx, `/admin/invites?page=${page + 1}`);
  const mode = core.settings.signUp;
  // Whoever reads such a code can make an account with those permissions and groups.
  const isHidden = (invite: Invite): boolean => givesRights(invite) && isStale(core, caller);
  const invites = listed.items.map((invite) =>
    isHidden(invite) ? { ...invite, code: undefined, link: undefined } : invite,
  );
  const used = await listUsedInvites(core, caller, PAGE_SIZE);
  return renderSignedInPage(request, "console/invites", {
    invites,
    signInAt: signInAddress(ctx),
    used: used.ok ? used.invites : [],
    older,
    mode,
  });
};

const create: Task = {
  path: "/admin/invites/new",
  // An invite can make an administrator.
  isSensitive: true,
  open: async ({ core, ctx, caller }) => {
    const apps = await appsToJoin(core);
    const options = apps.map(({ clientID, name }) => ({ value: clientID, label: name }));
    const listed = await listGroups(core, caller);
    const groups = listed.ok
      ? listed.groups.map(({ id, name }) => ({ value: id, label: name }))
      : [];
    return {
      name: "createInvites",
      fields: [
        {
          name: "count",
          label: "console.inviteCount",
          hint: "console.inviteCountHint",
          inputmode: "numeric",
        },
        { ...FIELDS.email, label: "console.inviteEmail", autocomplete: "off", isOptional: true },
        apps.length > 1 && {
          name: "clientID",
          label: "invite.client",
          type: "select",
          options,
        },
        {
          name: "days",
          label: "console.inviteDays",
          hint: "console.inviteDaysHint",
          inputmode: "numeric",
          isOptional: true,
        },
        {
          name: "short",
          label: "console.inviteCodes",
          type: "checkboxes",
          options: [{ value: "yes", label: "Short, to be typed" }],
        },
        groups.length > 0 && {
          name: "groups",
          label: "invite.groups",
          type: "checkboxes",
          options: groups,
        },
        ...PERMISSION_FIELDS,
      ],
      typed: { count: "1" },
      back: "/admin/invites",
      submit: () =>
        withFields(
          ctx,
          inviteFields,
          ({ count, email, clientID, days, short, groups, ...rights }) =>
            createInvites(core, caller, {
              count,
              email,
              clientID,
              groups,
              short: short.length > 0,
              permissions: toPermissions(rights),
              expiresAt: days && core.clock.now() + days * DAY,
            }),
        ),
    };
  },
};

/** The code is in the query, which is not logged. */
const withdraw: Task = {
  path: "/admin/invites/withdraw",
  open: async ({ core, ctx, caller }) => {
    const code = typedValue(ctx, "invite")?.slice(0, 100);
    if (code === undefined) {
      return undefined;
    }
    const listed = await listInvites(core, caller, code, { page: 1, size: 1, sort: [] });
    return {
      name: "withdrawInvite",
      values: { code },
      needless: listed.ok && listed.total === 0 && "needless.withdrawInvite",
      isDestructive: true,
      back: "/admin/invites",
      submit: () => withdrawInvite(core, caller, code),
    };
  },
};

export const inviteTasks: Task[] = [create, withdraw];
