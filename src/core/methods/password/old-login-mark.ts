// An account whose password is still at the old server has this in place of a hash, followed by its
// address there. So whatever replaces or removes a password also ends the asking.

export const OLD_LOGIN = "old-login:";

export function oldLoginMark(address: string): string {
  return OLD_LOGIN + address;
}

/** Undefined unless this is such a mark. */
export function addressAtOldLogin(passwordHash: string | null): string | undefined {
  return passwordHash?.startsWith(OLD_LOGIN) ? passwordHash.slice(OLD_LOGIN.length) : undefined;
}
