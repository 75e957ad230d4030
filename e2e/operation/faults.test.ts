import { expect, inject, onTestFinished, test } from "vitest";
import { PASSWORD } from "../support/api.ts";
import { installForTest, startFoyer } from "../support/foyer.ts";
import { expectCallback, expectProblem } from "../support/problems.ts";
import { startRelay } from "../support/relay.ts";

const PATH = "/auth/login?clientID=shop";

/** PostgreSQL goes out of reach; SQLite, which cannot, loses a table. */
async function startBreakable() {
  if (inject("database") === "sqlite") {
    const foyer = await startFoyer();
    const rename = (from, to) => () => foyer.db.schema.renameTable(from, to);
    return { foyer, cut: rename("tokens", "gone"), mend: rename("gone", "tokens") };
  }
  const installation = await installForTest();
  const url = new URL(installation.env.DATABASE_URL);
  const relay = await startRelay(url.hostname, Number(url.port || 5432));
  onTestFinished(relay.stop);
  url.host = `127.0.0.1:${relay.port}`;
  return { ...relay, foyer: await startFoyer({ DATABASE_URL: url.href }, installation) };
}

test("a failing database is db_error to each caller, and Foyer recovers with it", async () => {
  const { foyer, cut, mend } = await startBreakable();
  const account = await foyer.newAccount();
  const fields = { email: account.email, password: PASSWORD };
  await cut();

  expectCallback(await foyer.postForm(PATH, fields), { error: "db_error" });
  expectProblem(await foyer.postJson(PATH, fields), 503, 1000, "db_error");
  expectProblem(await foyer.readAccount(account), 503, 1000, "db_error");
  expect((await foyer.signUp("half@example.com")).status).toBe(503);
  expect(await foyer.submitPage(PATH, fields)).toMatchObject({
    status: 503,
    text: expect.stringContaining(`value="${account.email}"`),
  });

  await mend();
  expect((await foyer.postJson(PATH, fields)).status).toBe(200);
  expect((await foyer.signUp("half@example.com")).status).toBe(200);
});

test("any other fault is auth_error, and shows no internals", async () => {
  const foyer = await startFoyer();
  const { email } = await foyer.newAccount();
  await foyer.db("accounts").update({ permissions: "not JSON" });

  expectCallback(await foyer.postForm(PATH, { email, password: PASSWORD }), {
    error: "auth_error",
  });
  const response = await foyer.signIn(email);
  expectProblem(response, 500, 1000, "auth_error");
  expect(response.text).not.toMatch(/JSON|\.ts/);
  expect(foyer.logLines.join("")).toContain("SyntaxError");
});
