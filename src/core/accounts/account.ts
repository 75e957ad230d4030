import type { Language } from "../visitors/language.ts";

/** `inactive`: the address is not yet verified. */
export type AccountState = "inactive" | "active" | "blocked" | "deleted";

export interface Account {
  /** Stable and never reused. Other tables refer to this one. */
  id: number;
  /** What apps know the account by. */
  uuid: string;
  state: AccountState;
  /** As typed. */
  email: string | null;
  emailVerified: boolean;
  passwordHash: string | null;
  name: string | null;
  language: Language;
  permissions: string[];
  createdAt: number;
}

export function isUsable({ state }: Account): boolean {
  return state === "active" || state === "inactive";
}
