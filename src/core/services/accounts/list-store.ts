import type { Queries, Reader } from "../../../platform/database/database.ts";
import type { Account, AccountState } from "../../model/account.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { normalize } from "../../model/unicode.ts";
import { readPage } from "../paging-store.ts";
import { type AccountRow, toAccount } from "./store.ts";

export interface AccountFilter {
  uuid?: string | undefined;
  importedID?: string | undefined;
  email?: string | undefined;
  emailPart?: string | undefined;
  /** Deleted accounts are left out unless they are asked for. */
  state?: AccountState | undefined;
  groupId?: string | undefined;
  language?: string | undefined;
  createdFrom?: number | undefined;
  createdTo?: number | undefined;
  among?: number[] | undefined;
}

const SORT_COLUMNS = {
  accountID: "uuid",
  created: "created_at",
  email: "email_key",
  name: "name",
  language: "language",
  state: "state",
};

/** Word for word as in its index, or SQLite would not use that. */
const IS_PRIVILEGED = "permissions <> '[]'";

/** In rows. */
const DEEP_FROM = 1000;

export type AccountOrder = keyof typeof SORT_COLUMNS;

export async function findAccounts(
  db: Reader,
  filter: AccountFilter,
  request: PageRequest<AccountOrder>,
): Promise<Page<Account>> {
  const { uuid, email, emailPart, state, language, createdFrom, createdTo } = filter;
  const rows = state
    ? db("accounts").where({ state })
    : db("accounts").whereNot("state", "deleted");
  if (uuid !== undefined) {
    rows.where({ uuid });
  }
  if (filter.importedID !== undefined) {
    rows.where({ imported_id: filter.importedID });
  }
  if (email !== undefined) {
    rows.where({ email_key: parseEmailAddress(email)?.key ?? "" });
  }
  if (emailPart !== undefined) {
    const pattern = `%${normalize(emailPart).toLowerCase().replace(/[!%_]/g, "!$&")}%`;
    const matches = "(email_key like :pattern escape '!' or lower(email) like :pattern escape '!')";
    rows.whereRaw(matches, { pattern });
  }
  if (filter.groupId !== undefined) {
    rows.whereIn(
      "id",
      db("group_members").where({ group_id: filter.groupId }).select("account_id"),
    );
  }
  if (filter.among) {
    rows.whereIn("id", filter.among);
  }
  if (language !== undefined) {
    rows.where({ language });
  }
  if (createdFrom !== undefined) {
    rows.where("created_at", ">=", createdFrom);
  }
  if (createdTo !== undefined) {
    rows.where("created_at", "<=", createdTo);
  }
  const isFiltered = Object.values(filter).some((value) => value !== undefined);
  const total = isFiltered ? undefined : await countAccounts(db);
  // An order that no index gives has to hold every row before the page, so those are kept narrow.
  const isDeep = request.page * request.size > DEEP_FROM;
  const page: Page<AccountRow> = await readPage(
    rows.select(isDeep ? "id" : "*"),
    request,
    SORT_COLUMNS,
    ["created_at", "id"],
    total,
  );
  if (!isDeep) {
    return { ...page, items: page.items.map(toAccount) };
  }
  const ids = page.items.map(({ id }) => id);
  const accounts = await accountsAmong(db, ids);
  return { ...page, items: ids.flatMap((id) => accounts.get(id) ?? []) };
}

/** Without the deleted. Counting the rows themselves would take longer as they grow. */
export async function countAccounts(db: Queries): Promise<number> {
  const counts: number[] = await db("account_counts").pluck("accounts");
  return counts.reduce((sum, count) => sum + count, 0);
}

export async function findAccountsWithPermission(
  db: Queries,
  permission: string,
): Promise<Account[]> {
  const rows: AccountRow[] = await db("accounts").whereRaw(IS_PRIVILEGED);
  return rows.map(toAccount).filter(({ permissions }) => permissions.includes(permission));
}

export async function findImportedAccounts(db: Queries, importedID: string): Promise<Account[]> {
  const rows: AccountRow[] = await db("accounts").where({ imported_id: importedID });
  return rows.map(toAccount);
}

export async function findAccountsById(db: Queries, ids: number[]): Promise<Account[]> {
  const rows: AccountRow[] = await db("accounts").whereIn("id", ids);
  return rows.map(toAccount);
}

/** By `id`, for the rows of another table that refer to them. */
export async function accountsAmong(
  db: Queries,
  ids: (number | null)[],
): Promise<Map<number | null, Account>> {
  const accounts = await findAccountsById(
    db,
    [...new Set(ids)].filter((id) => id !== null),
  );
  return new Map(accounts.map((account) => [account.id, account]));
}

export interface AccountScope {
  state?: AccountState | undefined;
  /** Only those with any permission. */
  isPrivileged?: boolean | undefined;
  /** Only auditors and support. */
  hasRole?: boolean | undefined;
  groupId?: string | undefined;
  among?: number[] | undefined;
  /** Only those with a lower `id`. */
  before?: number | undefined;
}

export async function findNewestAccounts(
  db: Reader,
  { state, isPrivileged, hasRole, groupId, among, before }: AccountScope,
  limit: number,
): Promise<Account[]> {
  const rows = state
    ? db("accounts").where({ state })
    : db("accounts").whereNot("state", "deleted");
  // By the members' own column, so that their index gives the order.
  const id = groupId ? "account_id" : "id";
  if (groupId) {
    rows.join("group_members", "account_id", "id").where({ group_id: groupId });
  }
  if (isPrivileged) {
    rows.whereRaw(IS_PRIVILEGED);
  }
  if (hasRole) {
    rows.whereNotNull("admin_role");
  }
  if (among) {
    rows.whereIn(id, among);
  }
  if (before) {
    rows.where(id, "<", before);
  }
  const found: AccountRow[] = await rows.orderBy(id, "desc").limit(limit);
  return found.map(toAccount);
}
