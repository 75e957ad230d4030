import { expect, test } from "vitest";
import { basic, PASSWORD, pathOf, times } from "../support/api.ts";
import { runCommand } from "../support/command.ts";
import { installForTest } from "../support/foyer.ts";
import { newPerson, PROTOCOLS } from "../support/protocols.ts";
import { serveForTest } from "../support/serving.ts";
import { newBrowser } from "../support/session.ts";

async function setUp() {
  const installation = await installForTest();
  const server = await serveForTest(installation);
  const run = (line, input) => runCommand(installation, line.split(" "), {}, input);
  return { server, run, json: async (line) => JSON.parse((await run(`${line} --json`)).stdout) };
}

test("foyer user looks after accounts while the server runs", async () => {
  const { server, run, json } = await setUp();
  const person = newPerson();
  await PROTOCOLS.auth1.signUp(server, person);
  await server.signIn(person.email, PASSWORD, { "user-agent": "Odd\u009b2J" });
  const signIn = async (password) => (await server.signIn(person.email, password)).status;

  const [{ accountID }] = await json(`user list ${person.username.slice(0, 6)}`);
  const { stdout } = await run(`user show ${accountID}`);
  expect(stdout).toMatch(new RegExp(`^username +${person.username}$.*Odd 2J`, "ms"));

  expect((await json(`user block ${person.email.toUpperCase()}`)).state).toBe("blocked");
  expect(await signIn()).toBe(403);
  expect((await run("user list --state blocked")).stdout).toMatch(
    new RegExp(`^${accountID} +blocked`, "m"),
  );
  await run(`user unblock ${person.username}`);

  await times(6, () => signIn("wrong"));
  expect((await json(`user unlock ${accountID}`)).lockedUntil).toBeNull();
  await run(`user reset-password ${accountID} --password-stdin`, "set by the operator\n");
  expect(await signIn("set by the operator")).toBe(200);
  await run(`user reset-password ${accountID}`);
  await expect.poll(() => server.output.stdout).toContain("Reset your password");

  expect((await run(`user delete ${person.email}`)).code).toBe(0);
  expect(await signIn()).toBe(404);
});

test("start-up prints the link for the first administrator, and refusals exit with 1", async () => {
  const { server, run } = await setUp();
  const browser = newBrowser(server);
  const link = pathOf(/http:\S+\/admin\/setup\?key=[\w-]+/.exec(server.output.stdout)[0]);
  await browser.get(link);
  expect(
    (await browser.post(link, { email: "root@example.com", password: PASSWORD })).location,
  ).toBe("/admin");

  const refusals = {
    "user show nobody --json": /no account nobody/,
    "user delete root@example.com": /last administrator/,
    "user reset-password root@example.com --password-stdin": /at least 8/,
    "user list --state lost": /Allowed choices/,
    "client create shop": /is a client already/,
    "client create new --callback-url nowhere": /--callback-url must be a full/,
    "client delete shop": /in the clients file/,
  };
  for (const [line, message] of Object.entries(refusals)) {
    expect(await run(line), line).toEqual({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  }
});

test("foyer client adds and removes a client that the server knows at once", async () => {
  const { server, run, json } = await setUp();
  const { secret } = await json(
    "client create wiki --callback-url https://wiki.example/in --admin --secret",
  );
  const asBackend = await server.postForm(
    "/getPasswordResetToken",
    { usernameOrEmail: "x" },
    basic("wiki", secret),
  );
  expect([asBackend.status, (await server.get("/auth/login?clientID=wiki")).status]).toEqual([
    200, 200,
  ]);

  const listed = await json("client list");
  expect(listed.at(-1)).toMatchObject({ clientID: "wiki", source: "database", hasSecret: true });
  expect(JSON.stringify(listed)).not.toContain(secret);
  expect((await run("client delete wiki")).code).toBe(0);
  expect((await server.get("/auth/login?clientID=wiki")).status).toBe(404);
});
