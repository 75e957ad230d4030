import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { permissionList } from "../../../http/input/values.ts";

/** entrecode has two names for them. Here both mean the resource's own. */
export const permissionFields = z.object({
  permissions: permissionList.optional(),
  nativePermissions: permissionList.optional(),
});

/** The resource comes back whole, with one of its two lists edited. */
export function editedPermissions(
  { permissions, nativePermissions }: z.output<typeof permissionFields>,
  current: string[] = [],
): string[] | undefined {
  return [nativePermissions, permissions].find((list) => list && !isDeepStrictEqual(list, current));
}
