import { expect, test } from "vitest";
import { installForTest } from "../support/foyer.ts";
import {
  betterAuthHash,
  exportOf,
  FIREBASE,
  importWithTestLogin,
  ndjson,
} from "../support/imports.ts";

const FILE = JSON.stringify({
  users: [
    { localId: "a", email: "social@example.com" },
    { localId: "b", email: "odd@example.com", emailVerified: "perhaps" },
    { localId: "c", email: "ada@example.com", ...FIREBASE.user },
  ],
});

test.each([
  ["ada@example.com", "another password", [], "the password does not fit"],
  ["ada@example.com", FIREBASE.password, ["--firebase-rounds=7"], "the four --firebase options"],
  ["nobody@example.com", FIREBASE.password, [], "nobody@example.com is not in the file"],
  ["social@example.com", FIREBASE.password, [], "has no password hash"],
  ["odd@example.com", FIREBASE.password, [], "entry 2 is refused: emailVerified"],
])("a test login as %s with %s %j imports nothing", async (account, password, more, cause) => {
  const installation = await installForTest();
  const flags = [...FIREBASE.flags, ...more];
  const run = await importWithTestLogin(installation, FILE, account, password, ...flags);

  expect(run).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining(cause) });
  expect(run.stderr).not.toContain(FIREBASE.password);
  expect(await exportOf(installation)).toEqual([]);
});

test("a test login that fits lets the import go on", async () => {
  const { password, flags } = FIREBASE;
  const installation = await installForTest();
  const { stdout } = await importWithTestLogin(
    installation,
    FILE,
    "ADA@example.com",
    password,
    ...flags,
  );
  expect(stdout).toContain("The password of ADA@example.com fits its hash.\n2 imported");
});

test("a test login finds a hash in a later row, and uses none up", async () => {
  const user = { id: "u1", email: "ada@example.com" };
  const file = ndjson(
    { ...user, providerId: "google", accountId: "42" },
    { ...user, providerId: "credential", password: betterAuthHash("hello") },
  );
  expect(
    await importWithTestLogin(await installForTest(), file, user.email, "hello"),
  ).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("1 with a password, 0 without."),
  });
});
