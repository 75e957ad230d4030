import { ADMIN_PERMISSION } from "./permissions.ts";
import { normalize } from "./unicode.ts";

/** No comma, which parts the names where they stand in a header. */
export const GROUP_NAME: RegExp = /^[^\p{C},]{1,100}$/u;

/** As it is stored, or undefined if no group can have it. */
export function parseGroupName(typed: string): string | undefined {
  const name = normalize(typed.trim());
  return GROUP_NAME.test(name) ? name : undefined;
}

export interface Group {
  id: string;
  name: string;
  /** What each member has beside their own. */
  permissions: string[];
}

/** Only an account itself makes an administrator, so that the last one can be told and kept. */
export function mayGroupCarry(permissions: string[]): boolean {
  return !permissions.includes(ADMIN_PERMISSION);
}

/** Names match without case. */
export function groupKey(name: string): string {
  return normalize(name.trim()).toLowerCase();
}
