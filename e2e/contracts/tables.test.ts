import { expect, test } from "vitest";
import { tablesOf } from "../support/dump.ts";
import { useFoyer } from "../support/foyer.ts";

const foyer = useFoyer();

const columnsOf = async ({ name }) => Object.keys(await foyer.db(name).columnInfo());

test("every table is declared, once", async () => {
  expect(foyer.core.tables.map(({ name }) => name).sort()).toEqual(await tablesOf(foyer.db));
});

test("a declaration names columns that exist, and every sealed one", async () => {
  for (const table of foyer.core.tables) {
    const columns = await columnsOf(table);
    expect(columns, table.name).toEqual(expect.arrayContaining(table.primaryKey));
    expect(table.sealed?.columns ?? [], table.name).toEqual(
      columns.filter((column) => column.startsWith("sealed_")),
    );
  }
});

test("no table keeps the rows of a deleted account", async () => {
  // The hashes of its usernames stay, so that FOYER_STRICT never gives those out again.
  const isKept = ({ name, erase }) => erase === "keep" && name !== "former_usernames";
  for (const table of foyer.core.tables.filter(isKept)) {
    expect(await columnsOf(table), table.name).not.toContain("account_id");
  }
});

test("a table with an account's rows says what a merge does to them", async () => {
  const merging = foyer.core.authenticators.filter(({ merge }) => merge);
  for (const table of foyer.core.tables) {
    if ((await columnsOf(table)).includes("account_id")) {
      expect(table.merge, table.name).toBeDefined();
    }
    if (table.merge === "by authenticator") {
      expect(
        merging.flatMap(({ tables }) => tables),
        table.name,
      ).toContain(table);
    }
  }
});

test("a table whose rows expire has a rule that sweeps them", async () => {
  for (const table of foyer.core.tables.filter(({ retention }) => !retention)) {
    expect(await columnsOf(table), table.name).not.toContain("expires_at");
  }
});
