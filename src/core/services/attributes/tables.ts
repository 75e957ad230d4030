import * as z from "zod";
import type { Transaction } from "../../../platform/database/database.ts";
import { holdLock } from "../../../platform/database/dialects.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import type { AccountExport, Table } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type GivenValues, parseValues, withImplied } from "../../model/attribute.ts";
import { mergeValues } from "./merge.ts";
import { insertAttribute, insertValues, lockAttributes } from "./store.ts";
import { readValues } from "./values.ts";

export interface PortableAttributes {
  attributes?: GivenValues | undefined;
}

/** An import has checked them. This makes the attributes that are missing, as it has announced. */
async function writeImported(
  trx: Transaction,
  accounts: (PortableAttributes & { id: number })[],
): Promise<void> {
  const holders = accounts.filter(({ attributes = {} }) =>
    Object.values(attributes).some((value) => value !== null),
  );
  if (holders.length === 0) {
    return;
  }
  await holdLock(trx, "attributes");
  const defined = await lockAttributes(trx);
  const all = holders.reduce(
    (known, { attributes = {} }) => withImplied(known, attributes),
    defined,
  );
  for (const attribute of all.slice(defined.length)) {
    await insertAttribute(trx, attribute);
  }
  const values = holders.flatMap(({ id: accountId, attributes = {} }) => {
    const parsed = parseValues(all, attributes);
    if (!parsed.ok) {
      throw new OperatorError(`an attribute has just changed (${parsed.message}); import again`);
    }
    return [...parsed.changes].flatMap(([name, value]) =>
      value === null ? [] : { accountId, name, value },
    );
  });
  await insertValues(trx, values);
}

const valuesExport: AccountExport<PortableAttributes> = {
  schema: z.object({ attributes: z.record(z.string(), z.unknown()).optional() }),
  async read(core, accounts): Promise<(account: Account) => PortableAttributes> {
    const valuesOf = await readValues(core, core.db, accounts);
    return (account) => {
      const attributes = valuesOf(account);
      return attributes ? { attributes } : {};
    };
  },
  write: (_core, trx, accounts) => writeImported(trx, accounts),
};

export const ATTRIBUTE_TABLES: Table[] = [
  { name: "attributes", primaryKey: ["name"], clone: "keep", erase: "keep" },
  {
    name: "attribute_values",
    primaryKey: ["account_id", "name"],
    clone: "keep",
    scrub: "empty",
    erase: "delete",
    merge: mergeValues,
    export: valuesExport,
  },
  {
    name: "attribute_prompts",
    primaryKey: ["account_id"],
    clone: "keep",
    erase: "delete",
    merge: "erase",
  },
];
