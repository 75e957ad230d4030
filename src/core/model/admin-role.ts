import { ADMIN_PERMISSION } from "./permissions.ts";

/**
 * The lesser administrators. A role is no permission, so that no string which an app uses, and no
 * group, provider or invite, can make one. The names are stored, so they never change.
 */
export const ADMIN_ROLES = ["auditor", "support"] as const;

export type AdminRole = (typeof ADMIN_ROLES)[number];

/** A role, or the permission `*`. Each includes all that those before it allow. */
export const RANKS = [...ADMIN_ROLES, "administrator"] as const;

export type Rank = (typeof RANKS)[number];

/**
 * - `read` changes nothing, and shows nothing that lets someone in.
 * - `help` changes an account in a way that opens it to nobody new.
 * - `admit` can open an account to someone, as a new address does.
 * - `write` is everything else.
 */
export type Intent = "read" | "help" | "admit" | "write";

/** By intent, whether someone may. */
export type Rights = Record<Intent, boolean>;

interface Holder {
  permissions: string[];
  adminRole?: AdminRole | null;
}

const RIGHTS: Record<Rank | "none", Rights> = {
  none: { read: false, help: false, admit: false, write: false },
  auditor: { read: true, help: false, admit: false, write: false },
  support: { read: true, help: true, admit: true, write: false },
  administrator: { read: true, help: true, admit: true, write: true },
};

export function rankOf({ permissions, adminRole }: Holder): Rank | undefined {
  return permissions.includes(ADMIN_PERMISSION) ? "administrator" : (adminRole ?? undefined);
}

/** Whether the account can open the console. Its sign-ins are guarded like an administrator's. */
export function hasRank(holder: Holder): boolean {
  return rankOf(holder) !== undefined;
}

/** What its rank allows at most. The token and the account that is acted on can each allow less. */
export function rightsOf(holder: Holder): Rights {
  return RIGHTS[rankOf(holder) ?? "none"];
}

/** What gives an account this rank and no other. Its further permissions stay. */
export function withRank({ permissions }: Holder, rank: Rank | undefined): Required<Holder> {
  if (rank === "administrator") {
    return { permissions: [...new Set([...permissions, ADMIN_PERMISSION])], adminRole: null };
  }
  return {
    permissions: permissions.filter((one) => one !== ADMIN_PERMISSION),
    adminRole: rank ?? null,
  };
}
