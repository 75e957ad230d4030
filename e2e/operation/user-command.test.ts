import { expect, test } from "vitest";
import { callerWith } from "../support/admin.ts";
import { PASSWORD } from "../support/api.ts";
import { runCommand } from "../support/command.ts";
import { installForTest } from "../support/foyer.ts";
import { serveForTest } from "../support/serving.ts";

test("foyer user create works while the server runs, whatever FOYER_SIGNUP is", async () => {
  const installation = await installForTest();
  const env = { FOYER_SIGNUP: "closed" };
  const server = await serveForTest(installation, env);
  const create = (words, input) =>
    runCommand(installation, ["user", "create", ...words], env, input);

  const admin = await create(["ada@example.com", "--admin", "--password-stdin"], `${PASSWORD}\r\n`);
  const user = await create(["bob@example.com"]);
  const asAdmin = callerWith(server, (await server.signIn("ada@example.com")).json.token);
  expect((await asAdmin.get("/account")).json._embedded["ec:account"]).toMatchObject([
    { accountID: admin.stdout.trim(), state: "active", permissions: ["*"] },
    { email: "bob@example.com", permissions: [] },
  ]);
  const [, password] = /Password: (.+)/.exec(user.stdout);
  expect((await server.signIn("bob@example.com", password)).status).toBe(200);

  expect(await create(["ADA@example.com"])).toMatchObject({
    code: 1,
    stderr: "foyer: ADA@example.com already has an account\n",
  });
  expect(await create(["eve@example.com", "--password-stdin"], "")).toMatchObject({
    code: 1,
    stderr: "foyer: the password needs at least 8 characters\n",
  });
});
