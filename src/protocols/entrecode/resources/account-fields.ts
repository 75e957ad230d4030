import * as z from "zod";
import type { AccountEdit } from "../../../core/features/account/edit-account.ts";
import { ACCOUNT_STATES } from "../../../core/model/account.ts";
import { ADMIN_ROLES } from "../../../core/model/admin-role.ts";
import type { Success } from "../../../core/outcome.ts";
import type { Context } from "../../../http/context.ts";
import { attributesField } from "../../../http/input/attribute-fields.ts";
import { readFields, text, textOrEmpty } from "../../../http/input/fields.ts";
import { languageTag } from "../../../http/input/language.ts";
import { accountName, id } from "../../../http/input/values.ts";
import type { BadField } from "../../../http/refusals.ts";
import { permissionFields } from "./permission-fields.ts";

const MAX_GROUPS = 1000;

const groupName = text.min(1).max(300);

export const groupList = z.preprocess(
  // A form sends a list of one as a plain value.
  (value) => (typeof value === "string" ? [value] : value),
  z
    .array(
      z.union([
        groupName,
        z.object({ groupID: groupName, name: text.optional() }),
        z.object({ name: groupName }),
      ]),
    )
    .max(MAX_GROUPS),
);

type GroupList = z.output<typeof groupList>;

export function namesIn(groups: GroupList | undefined): string[] | undefined {
  return groups?.map((one) =>
    typeof one === "string" ? one : "groupID" in one ? one.groupID : one.name,
  );
}

export const editableFields = z.object({
  name: accountName.nullish(),
  language: languageTag.optional(),
  state: z.enum(ACCOUNT_STATES).optional(),
  ...permissionFields.shape,
  // Not `role`, which a program may be sending already for a meaning of its own.
  adminRole: z.enum(ADMIN_ROLES).nullish(),
  ...attributesField.shape,
  recoveryLocked: z.boolean().optional(),
  // Not `hasTOTP: false`, which an older copy of the resource would say too.
  removeTOTP: z.boolean().optional(),
});

/** Only a backend edits these. With a person's token they are ignored, as programs rely on that. */
export const backendFields = z.object({
  email: text.nullish(),
  emailVerified: z.union([z.boolean(), z.stringbool()]).optional(),
  groups: groupList.optional(),
});

export const newAccountFields = backendFields.extend({
  email: text,
  password: textOrEmpty.optional(),
  username: text.optional(),
  name: accountName.optional(),
  ...attributesField.shape,
  language: languageTag.optional(),
  ...permissionFields.shape,
});

/**
 * Programs send back the whole resource to change one field, and it may be old by then. Such a copy
 * must not undo a change of address, nor pass its `emailVerified` on to a new address.
 */
export function readBackendEdit(
  ctx: Context,
  uuid: string,
): Success<{ edit: Pick<AccountEdit, "newEmail" | "groups"> }> | BadField {
  const { fields } = ctx.state.body;
  const isCopy = ["accountID", "created", "_links"].some((key) => fields.has(key));
  // A copy of another account would give this one its address and its groups.
  const accountID = id.refine((sent) => sent === uuid).optional();
  const input = readFields(ctx, backendFields.extend({ accountID }), ["body"]);
  if (!input.ok) {
    return input;
  }
  const { email, emailVerified = false, groups } = input.fields;
  const newEmail = email
    ? { typed: email, isVerified: emailVerified && !isCopy, mayBeStale: isCopy }
    : undefined;
  return { ok: true, edit: { newEmail, groups: namesIn(groups) } };
}
