import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import {
  type Attribute,
  type AttributeValues,
  type BadValues,
  type GivenValues,
  parseValues,
  type ValueChanges,
} from "../../model/attribute.ts";
import type { Client } from "../../model/client.ts";
import type { Success } from "../../outcome.ts";
import { findValues, lockAttributes } from "./store.ts";

type Holder = Pick<Account, "id">;

/** One query for all the accounts. While no attribute is defined there is none, and no values either. */
export async function readValues(
  { attributes }: Pick<Core, "attributes">,
  db: Queries,
  accounts: Holder[],
): Promise<(account: Holder) => AttributeValues | undefined> {
  if (attributes.length === 0) {
    return () => undefined;
  }
  const ids = accounts.map(({ id }) => id);
  const values = new Map(ids.map((id): [number, AttributeValues] => [id, {}]));
  // Sorted here, as the two databases sort text differently.
  const rows = (await findValues(db, ids)).toSorted((one, other) =>
    one.name < other.name ? -1 : 1,
  );
  for (const { accountId, name, value } of rows) {
    Object.assign(values.get(accountId) ?? {}, { [name]: value });
  }
  return ({ id }) => values.get(id);
}

export async function valuesOf(
  core: Pick<Core, "attributes">,
  db: Queries,
  account: Holder,
): Promise<AttributeValues | undefined> {
  return (await readValues(core, db, [account]))(account);
}

/** The values that a client's `claims` name. No attribute can have the name of a standard claim. */
export async function attributeClaims(
  core: Pick<Core, "attributes">,
  db: Queries,
  account: Holder,
  { claims = [] }: Partial<Pick<Client, "claims">> = {},
): Promise<AttributeValues> {
  const wanted = new Set<string>(claims);
  const isAnyWanted = core.attributes.some(({ name }) => wanted.has(name));
  const values = isAnyWanted ? await valuesOf(core, db, account) : undefined;
  return Object.fromEntries(Object.entries(values ?? {}).filter(([name]) => wanted.has(name)));
}

export function editableBy(
  attributes: readonly Attribute[],
  editor: Attribute["editableBy"],
): Attribute[] {
  return attributes.filter((one) => editor === "administrators" || one.editableBy === editor);
}

/**
 * What an edit would change. Call with the account locked, or without one that is yet to be made.
 * As everywhere in an account, what the editor may not edit is ignored: programs send back all they read.
 */
export async function checkValues(
  trx: Transaction,
  account: Holder | undefined,
  given: GivenValues | undefined,
  editor: Attribute["editableBy"],
): Promise<Success<{ changes: ValueChanges }> | BadValues> {
  if (Object.keys(given ?? {}).length === 0) {
    return { ok: true, changes: new Map() };
  }
  const attributes = await lockAttributes(trx);
  const editable = editableBy(attributes, editor);
  const ignored = attributes.filter((one) => !editable.includes(one)).map(({ name }) => name);
  const wanted = Object.entries(given ?? {}).filter(([name]) => !ignored.includes(name));
  const had = (account && (await valuesOf({ attributes }, trx, account))) ?? {};
  const parsed = parseValues(editable, Object.fromEntries(wanted), ({ name, signUp }, value) =>
    editor === "person" && signUp === "required" && value === null && name in had
      ? "missing"
      : undefined,
  );
  if (!parsed.ok) {
    return parsed;
  }
  const changes = [...parsed.changes].filter(([name, value]) => value !== (had[name] ?? null));
  return { ok: true, changes: new Map(changes) };
}
