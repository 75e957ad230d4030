import type { Knex } from "knex";
import type { Reader } from "../../../platform/database/database.ts";
import { groupKey } from "../../model/group.ts";
import type { Strategy } from "../../model/sign-in-method.ts";

// The limits of a client as conditions on accounts, so that any number of them is counted at once.

export type Condition = (accounts: Knex.QueryBuilder) => unknown;

/** Those that can sign in, and that meet all of `met` and not `unmet`. */
export async function countAccountsThat(
  db: Reader,
  met: Condition[],
  unmet: Condition = nobody,
): Promise<number> {
  const accounts = db("accounts").whereIn("state", ["active", "inactive"]);
  for (const condition of met) {
    accounts.where((one) => void condition(one));
  }
  const [row] = await accounts.whereNot((one) => void unmet(one)).count({ accounts: "*" });
  return Number(row?.accounts);
}

export const everybody: Condition = (accounts) => accounts.whereRaw("1 = 1");
const nobody: Condition = (accounts) => accounts.whereRaw("1 = 0");

export const hasUnverifiedAddress: Condition = (accounts) =>
  accounts.where({ state: "inactive" }).whereNotNull("email");

function rowsOfAccount(rows: Knex.QueryBuilder, table: string): Knex.QueryBuilder {
  return rows.from(table).whereRaw("?? = accounts.id", [`${table}.account_id`]);
}

export function isInAnyOf(groupNames: string[]): Condition {
  return (accounts) =>
    accounts.whereExists((rows) =>
      rowsOfAccount(rows, "group_members")
        .join("account_groups", "account_groups.id", "group_id")
        .whereIn("name_key", groupNames.map(groupKey)),
    );
}

const hasPasskey: Condition = (accounts) =>
  accounts.whereExists((rows) => rowsOfAccount(rows, "passkeys"));

/** Any other name is a provider's. */
const HAS_METHOD = new Map<Strategy, Condition>([
  ["password", (accounts) => accounts.whereNotNull("password_hash")],
  ["code", (accounts) => accounts.whereNotNull("email")],
  ["passkey", hasPasskey],
]);

export function hasAnyMethodOf(methods: Strategy[]): Condition {
  const hasIdentity: Condition = (accounts) =>
    accounts.whereExists((rows) => rowsOfAccount(rows, "identities").whereIn("provider", methods));
  return anyOf([hasIdentity, ...methods.flatMap((method) => HAS_METHOD.get(method) ?? [])]);
}

/** A passkey is taken to be one that verifies its user, as nearly all do. */
export function hasSecondFactorAmong(methods: Strategy[]): Condition {
  const hasTotp: Condition = (accounts) => accounts.whereNotNull("totp_added_at");
  return anyOf(methods.includes("passkey") ? [hasTotp, hasPasskey] : [hasTotp]);
}

function anyOf(conditions: Condition[]): Condition {
  return (accounts) => {
    for (const condition of conditions) {
      accounts.orWhere((one) => void condition(one));
    }
  };
}
