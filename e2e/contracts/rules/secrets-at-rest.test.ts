import { expect, test } from "vitest";
import { normalizeCode } from "../../../src/core/services/invites/code.ts";
import { hashSecret } from "../../../src/platform/secrets.ts";
import { newInvite } from "../../support/admin.ts";
import { basic, PASSWORD } from "../../support/api.ts";
import { BACKEND_SECRET } from "../../support/clients.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { startFoyer } from "../../support/foyer.ts";

test("a dump of the database holds no password, token, invite or private key", async () => {
  const foyer = await startFoyer();
  const { email, token } = await foyer.newAccount();
  const invite = await newInvite(foyer);

  const dump = await dumpDatabase(foyer.db);
  expect(dump).toContain(email);
  for (const secret of [PASSWORD, token.split(".")[2], invite, "PRIVATE KEY"]) {
    expect(dump).not.toContain(secret);
  }
});

test("it holds neither a recovery key nor a hash that guesses could be tried against", async () => {
  const foyer = await startFoyer();
  const username = "purser";
  const { recoveryKey } = (
    await foyer.postJson("/api/v3/user/create", { username, password: PASSWORD })
  ).json;

  const dump = await dumpDatabase(foyer.db);
  expect(dump).toContain(username);
  expect(dump).not.toContain(recoveryKey);
  expect(dump).not.toContain(hashSecret(normalizeCode(recoveryKey)));
});

test("no secret reaches the log, from a query, a header, a body or a fault", async () => {
  const foyer = await startFoyer();
  const { email, token, id } = await foyer.newAccount();
  await foyer.signIn(email, PASSWORD, basic("backend", BACKEND_SECRET));
  await foyer.get(`/account?accountID=${id}&token=${token}`, {
    referer: `https://shop.example/?token=${token}`,
  });
  await foyer.get(`/auth/logout&token=${token}`);
  await foyer.post("/auth/login?clientID=rest", "application/json", `{"password":"${PASSWORD}"`);
  await foyer.db.schema.alterTable("accounts", (table) => table.renameColumn("language", "gone"));
  await foyer.signUp("fault@example.com");

  const log = foyer.logLines.join("");
  expect(log).toContain('"path":"/account"');
  expect(log).toContain("DatabaseFault");
  for (const secret of [PASSWORD, token.split(".")[2], BACKEND_SECRET, "$argon2"]) {
    expect(log).not.toContain(secret);
  }
});
