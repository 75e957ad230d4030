import { expect, onTestFinished, test } from "vitest";
import { PASSWORD, times } from "../support/api.ts";
import { CLIENTS } from "../support/clients.ts";
import { installForTest } from "../support/foyer.ts";
import { createInstallation } from "../support/installation.ts";
import { startPostgres } from "../support/postgres-server.ts";
import { expectCallback, expectProblem } from "../support/problems.ts";
import { startRelay } from "../support/relay.ts";
import { serveForTest } from "../support/serving.ts";

test("while PostgreSQL restarts, requests get db_error, and the process recovers", async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.stop);
  const installation = await createInstallation({ postgresUrl: postgres.url, clients: CLIENTS });
  onTestFinished(installation.remove);
  const server = await serveForTest(installation);
  const account = await server.newAccount();

  const underWay = times(20, () => server.signIn(account.email));
  await server.signIn(account.email);
  postgres.halt();
  expect((await underWay).filter(({ status }) => status !== 200 && status !== 503)).toEqual([]);

  const fields = { email: account.email, password: PASSWORD };
  expectCallback(await server.postForm("/auth/login?clientID=shop", fields), { error: "db_error" });
  expectProblem(await server.readAccount(account), 503, 1000, "db_error");
  expect((await server.postForm("/checkAuthToken", account)).status).toBe(503);
  expect([(await server.get("/healthz")).status, (await server.get("/readyz")).status]).toEqual([
    200, 503,
  ]);

  postgres.resume();
  expect((await server.get("/readyz")).status).toBe(200);
  expect((await server.readAccount(account)).status).toBe(200);
  expect((await server.signIn(account.email)).status).toBe(200);
});

test("a database that falls silent ends in db_error, and its connection is not used again", async () => {
  const installation = await installForTest();
  const url = new URL(installation.env.DATABASE_URL);
  const relay = await startRelay(url.hostname, Number(url.port || 5432));
  onTestFinished(relay.stop);
  url.host = `127.0.0.1:${relay.port}`;
  const server = await serveForTest(installation, { DATABASE_URL: url.href });
  const account = await server.newAccount();

  relay.silence();
  const [ready, read] = await Promise.all([server.get("/readyz"), server.readAccount(account)]);
  expect(ready.status).toBe(503);
  expectProblem(read, 503, 1000, "db_error");
  relay.mend();
  await expect.poll(async () => (await server.readAccount(account)).status).toBe(200);
});
