import type { Knex } from "knex";
import { bulkInsert } from "../../../platform/database/bulk-insert.ts";
import type { Queries, Reader, Transaction } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { selection } from "../../../platform/database/sql.ts";
import type { ReadAheadPart } from "../../core.ts";
import type { Attribute, AttributeValue, ValueChanges } from "../../model/attribute.ts";

const ROWS_AT_ONCE = 2000;

type AttributeRow = Omit<Attribute, "choices"> & { choices: string };

async function read(rows: Knex.QueryBuilder): Promise<Attribute[]> {
  const found: AttributeRow[] = await rows
    .orderBy(["position", "name"])
    .select("name", "label", "hint", "type", "choices", {
      editableBy: "editable_by",
      signUp: "sign_up",
    });
  return found.map((row) => ({ ...row, choices: JSON.parse(row.choices) }));
}

function toColumns({ choices, editableBy, signUp, ...same }: Attribute): object {
  return { ...same, choices: JSON.stringify(choices), editable_by: editableBy, sign_up: signUp };
}

/** In the order in which they were made. */
export function findAttributes(db: Queries): Promise<Attribute[]> {
  return read(db("attributes"));
}

/** None can change until the transaction ends, so a value that fits now still does when it is stored. */
export function lockAttributes(trx: Transaction): Promise<Attribute[]> {
  return read(trx("attributes").forShare());
}

export async function lockAttributeForChange(
  trx: Transaction,
  name: string,
): Promise<Attribute | undefined> {
  return (await read(trx("attributes").where({ name }).forUpdate()))[0];
}

export async function insertAttribute(trx: Transaction, attribute: Attribute): Promise<void> {
  const position = trx.raw("(select coalesce(max(position), 0) + 1 from attributes)");
  await trx("attributes").insert({ ...toColumns(attribute), position });
}

export async function updateAttribute(trx: Transaction, attribute: Attribute): Promise<void> {
  await trx("attributes").where({ name: attribute.name }).update(toColumns(attribute));
}

/** With the values that are left. */
export async function deleteAttribute(trx: Transaction, name: string): Promise<boolean> {
  return (await trx("attributes").where({ name }).delete()) > 0;
}

/** No more than one statement can delete without holding others up. False once none is left. */
export async function deleteSomeValues(db: Queries, name: string): Promise<boolean> {
  const some = db("attribute_values").where({ name }).limit(ROWS_AT_ONCE).select("account_id");
  return (await db("attribute_values").where({ name }).whereIn("account_id", some).delete()) > 0;
}

/** The accounts that have any value for it, or that one. */
export async function countValues(
  db: Reader,
  name: string,
  value?: AttributeValue,
): Promise<number> {
  const [row] = await db("attribute_values")
    .where({ name, ...(value !== undefined && { value: JSON.stringify(value) }) })
    .count({ accounts: "*" });
  return Number(row?.accounts);
}

/** Each statement skips the rest of the last value, which a million accounts may share. */
export async function* distinctValues(db: Queries, name: string): AsyncGenerator<AttributeValue> {
  let values: string[] = [];
  do {
    values = await db("attribute_values")
      .where({ name })
      .where("value", ">", values.at(-1) ?? "")
      .orderBy("value")
      .limit(ROWS_AT_ONCE)
      .pluck("value");
    yield* [...new Set(values)].map((value) => JSON.parse(value));
  } while (values.length === ROWS_AT_ONCE);
}

export interface StoredValue {
  accountId: number;
  name: string;
  value: AttributeValue;
}

type ValueRow = Omit<StoredValue, "value"> & { value: string };

const VALUE = { accountId: "own.account_id", name: "own.name", value: "own.value" };

const selectValues = prepare<ValueRow>(
  "attribute-values",
  `select ${selection(VALUE)} from attribute_values as own where account_id in (?)`,
);

function toValue(row: ValueRow): StoredValue {
  return { ...row, value: JSON.parse(row.value) };
}

export const findValues: Lookup<[accountIds: number[]], StoredValue[]> = lookup(
  async (db, accountIds) => (await selectValues(db, accountIds)).map(toValue),
);

export const ATTRIBUTE_VALUES: ReadAheadPart<ValueRow[]> = {
  isNeeded: ({ attributes }) => attributes.length > 0,
  select: (sql) =>
    sql.list(VALUE, "from attribute_values as own where own.account_id = accounts.id"),
  prime: (db, read, token) =>
    token && findValues.prime(db, [[token.account.id]], () => read().map(toValue)),
};

export async function insertValues(trx: Transaction, values: StoredValue[]): Promise<void> {
  const rows = values.map(({ accountId, name, value }) => ({
    account_id: accountId,
    name,
    value: JSON.stringify(value),
  }));
  await bulkInsert(trx, "attribute_values", rows);
}

/** Call with the account and the attributes locked. */
export async function writeValues(
  trx: Transaction,
  accountId: number,
  changes: ValueChanges,
): Promise<void> {
  if (changes.size > 0) {
    await trx("attribute_values")
      .where({ account_id: accountId })
      .whereIn("name", [...changes.keys()])
      .delete();
    await insertValues(
      trx,
      [...changes].flatMap(([name, value]) => (value === null ? [] : { accountId, name, value })),
    );
  }
}

/** Only those that the other account lacks. */
export async function moveValues(trx: Transaction, fromId: number, intoId: number): Promise<void> {
  const had = trx("attribute_values").where({ account_id: intoId }).select("name");
  await trx("attribute_values")
    .where({ account_id: fromId })
    .whereNotIn("name", had)
    .update({ account_id: intoId });
}

export async function insertPrompt(trx: Transaction, accountId: number): Promise<void> {
  await trx("attribute_prompts").insert({ account_id: accountId });
}

export async function hasPrompt(db: Queries, accountId: number): Promise<boolean> {
  return (await db("attribute_prompts").where({ account_id: accountId }).first()) !== undefined;
}

export async function deletePrompt(trx: Transaction, accountId: number): Promise<void> {
  await trx("attribute_prompts").where({ account_id: accountId }).delete();
}
