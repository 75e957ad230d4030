import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { text } from "../../../http/input/fields.ts";
import { permissionList } from "../../../http/input/values.ts";
import { hashSecret } from "../../../platform/secrets.ts";

/** entrecode has two names for them. Here both mean the resource's own. */
export const permissionFields = z.object({
  permissions: permissionList
    .optional()
    .describe(
      "The permissions of this account or group itself. A list that you send replaces them",
    ),
  nativePermissions: permissionList.optional().describe("Another name for `permissions`"),
  permissionsTag: text
    .optional()
    .describe(
      "A fingerprint of the permissions as they were read. Send it back unchanged, or leave it out",
    ),
});

export function toPermissionFields(permissions: string[]): z.output<typeof permissionFields> {
  return { permissions, nativePermissions: permissions, permissionsTag: tagOf(permissions) };
}

/**
 * The resource comes back whole, with one of its two lists edited. The tag tells which, or else the
 * same request would, when it is repeated, take the other list for the edit and undo itself.
 */
export function editedPermissions(
  { permissions, nativePermissions, permissionsTag }: z.output<typeof permissionFields>,
  current: string[] = [],
): string[] | undefined {
  const lists = [nativePermissions, permissions].filter((list) => list !== undefined);
  const edited = lists.filter((list) => tagOf(list) !== permissionsTag);
  return (edited.length > 0 ? edited : lists).find((list) => !isDeepStrictEqual(list, current));
}

function tagOf(permissions: string[]): string {
  return hashSecret(JSON.stringify(permissions)).slice(0, 12);
}
