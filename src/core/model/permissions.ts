export const ADMIN_PERMISSION = "*";
export const MAX_PERMISSIONS = 200;
export const MAX_PERMISSION_LENGTH = 200;
