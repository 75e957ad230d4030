import { expect, test } from "vitest";
import { codeFlow, TOKEN_USES, useFullInstallation } from "../support/busy-paths.ts";
import { watchStatements } from "../support/statements.ts";

const foyer = useFullInstallation();

/** Lists that a statement is given, and tables that stay small. */
const MAY_BE_SCANNED = /^SCAN (?:json_each|given|CONSTANT ROW|signing_keys|clients)\b/;
/** An account can have a hundred thousand. */
const THROUGH_ALL_TOKENS = /tokens_account_id_index/;

test("no path that apps call reads a whole table, or all the tokens of an account", async () => {
  const person = await foyer.newPerson();
  const uses = [() => codeFlow(foyer, person)];
  for (const prepare of Object.values(TOKEN_USES)) {
    uses.push(await prepare(foyer, person));
  }
  const statements = new Map();
  await watchStatements(
    foyer,
    (sql, values, { database }) => statements.set(sql, { database, values }),
    () => Promise.all(uses.map((use) => use(foyer))),
  );
  const steps = [...statements].flatMap(([sql, { database, values }]) =>
    database
      .prepare(`explain query plan ${sql}`)
      .all(...values)
      .map(({ detail }) => detail),
  );
  expect(steps.length).toBeGreaterThan(50);
  const isWide = (step) =>
    THROUGH_ALL_TOKENS.test(step) || (step.startsWith("SCAN") && !MAY_BE_SCANNED.test(step));
  expect(steps.filter(isWide)).toEqual([]);
});
