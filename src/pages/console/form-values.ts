import * as z from "zod";
import { ADMIN_PERMISSION } from "../../core/model/permissions.ts";
import { text } from "../../http/input/fields.ts";
import { permissionList } from "../../http/input/values.ts";
import { type Field, splitLines } from "../forms/fields.ts";

/** A group of checkboxes sends nothing, one value or a list. */
export function checked<Value>(value: z.ZodType<Value>): z.ZodType<Value[]> {
  return z.preprocess((sent) => [sent ?? []].flat(), z.array(value));
}

export const lines: z.ZodType<string[]> = text.default("").transform(splitLines);

export const PERMISSIONS_FIELD: Field = {
  name: "permissions",
  label: "console.permissions",
  hint: "console.permissionsHint",
  type: "lines",
  isOptional: true,
};

export const PERMISSION_FIELDS: Field[] = [
  {
    name: "role",
    label: "console.role",
    type: "checkboxes",
    options: [{ value: ADMIN_PERMISSION, label: "Administrator" }],
  },
  PERMISSIONS_FIELD,
];

export const permissionFields = z.object({
  role: checked(z.literal(ADMIN_PERMISSION)),
  permissions: lines.pipe(permissionList as z.ZodType<string[], string[]>),
});

export function toPermissions({ role, permissions }: z.output<typeof permissionFields>): string[] {
  return [...new Set([...role, ...permissions])];
}
