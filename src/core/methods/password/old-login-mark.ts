// An account whose password is still at the old server has this in place of a hash, followed by its
// address there. So whatever replaces or removes a password also ends the asking.

export const OLD_LOGIN = "old-login:";

export function oldLoginMark(address: string): string {
  return OLD_LOGIN + address;
}
