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
  name: accountName.nullish().describe("The display name"),
  language: languageTag
    .optional()
    .describe("The language of the person's mails and pages, such as `en`"),
  state: z.enum(ACCOUNT_STATES).optional().describe("The account's state"),
  ...permissionFields.shape,
  // Not `role`, which a program may be sending already for a meaning of its own.
  adminRole: z
    .enum(ADMIN_ROLES)
    .nullish()
    .describe("The account's role in the console and the admin API, if it has one"),
  ...attributesField.shape,
  recoveryLocked: z
    .boolean()
    .optional()
    .describe("Whether failed attempts have locked Swiftarr's recovery. Send `false` to unlock it"),
  // Not `hasTOTP: false`, which an older copy of the resource would say too.
  removeTOTP: z
    .boolean()
    .optional()
    .describe("Send `true` to remove the account's authenticator app"),
});

/** Only a backend edits these. With a person's token they are ignored, as programs rely on that. */
export const backendFields = z.object({
  email: text.nullish().describe("A new email address. Only a backend can set it"),
  emailVerified: z
    .union([z.boolean(), z.stringbool()])
    .optional()
    .describe(
      "Send `true` with a new `email` if you know that the address is the person's. Otherwise Foyer mails a verification link",
    ),
  groups: groupList
    .optional()
    .describe(
      "All of the account's groups, each as an ID, a name, `{groupID}` or `{name}`. The groups must exist",
    ),
});

export const newAccountFields = backendFields.extend({
  email: text.describe("The email address"),
  password: textOrEmpty
    .optional()
    .describe(
      "A password that meets the password rules. Without one, the person gets a mail with a link to choose it, which also verifies the address",
    ),
  username: text.optional().describe("Up to 64 letters, digits or `. _ + -`"),
  name: accountName.optional().describe("The display name"),
  ...attributesField.shape,
  language: languageTag
    .optional()
    .describe("The language of the person's mails and pages, such as `en`"),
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
