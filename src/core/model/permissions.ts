export const ADMIN_PERMISSION = "*";
export const MAX_PERMISSIONS = 200;
export const MAX_PERMISSION_LENGTH = 200;

export function areSamePermissions(one: string[], other: string[]): boolean {
  return one.every((name) => other.includes(name)) && other.every((name) => one.includes(name));
}

/** Of an invite. A group can carry permissions and open apps, so the two are guarded alike. */
export function givesRights(invite: { permissions: string[]; groupIds: unknown[] }): boolean {
  return invite.permissions.length + invite.groupIds.length > 0;
}
