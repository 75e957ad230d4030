import { expect, test } from "vitest";
import { PASSWORD, tally, times } from "../support/api.ts";
import { runCommand } from "../support/command.ts";
import { startFoyer } from "../support/foyer.ts";
import { installOnOwnDatabase, openSession } from "../support/own-database.ts";
import { startPgBouncer } from "../support/pgbouncer.ts";
import { serveForTest } from "../support/serving.ts";

test("two nodes and the commands work through PgBouncer in transaction mode", async (context) => {
  const installation = await installOnOwnDatabase(context);
  const pooler = await startPgBouncer(installation.url);
  context.onTestFinished(pooler.stop);
  installation.env.DATABASE_URL = pooler.url;
  const run = (...words) => runCommand(installation, words, {}, PASSWORD);

  const nodes = await times(2, () => serveForTest(installation));
  const statuses = await times(16, async (index) => {
    const [one, other] = index % 2 ? nodes : nodes.toReversed();
    const account = await one.newAccount();
    return [await other.signIn(account.email), await other.readAccount(account)];
  });
  expect(tally(statuses.flat().map(({ status }) => status))).toEqual({ 200: 32 });
  await expect.poll(async () => (await nodes[0].get("/readyz")).status).toBe(200);
  const race = await times(6, (index) => nodes[index % 2].signUp("one@example.com"));
  expect(race.filter(({ status }) => status === 200)).toHaveLength(1);

  expect(
    (await run("user", "create", "root@example.com", "--admin", "--password-stdin")).code,
  ).toBe(0);
  expect((await run("export")).stdout.trim().split("\n")).toHaveLength(18);
  expect(await run("doctor")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("writable"),
  });

  // Other programs share the pooler's connections.
  const neighbour = await openSession(context, pooler.url);
  for (let turn = 0; turn < 4; turn++) {
    expect(await neighbour("show statement_timeout")).toEqual([{ statement_timeout: "0" }]);
  }

  const withOptions = { DATABASE_URL: `${pooler.url}?options=-cgeqo%3Doff` };
  expect((await runCommand(installation, ["doctor"], withOptions)).stdout).toMatch(
    /FAIL.*unsupported startup parameter.*\n +A connection pooler/,
  );
});

test("a direct connection is not taken for a pooler, and keeps its prepared statements", async () => {
  const foyer = await startFoyer({ FOYER_DB_POOL: "1" });
  await foyer.readAccount(await foyer.newGuest());
  expect(await foyer.db("pg_prepared_statements").pluck("name")).not.toEqual([]);
});
