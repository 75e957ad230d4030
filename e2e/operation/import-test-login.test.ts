import { expect, test } from "vitest";
import {
  BCRYPT,
  betterAuthHash,
  exportOf,
  FIREBASE,
  importInto,
  importWithTestLogin,
  ndjson,
} from "../support/imports.ts";
import { preparedInstallation } from "../support/prepared-installation.ts";

const FILE = JSON.stringify({
  users: [
    { localId: "a", email: "social@example.com" },
    { localId: "b", email: "odd@example.com", disabled: "perhaps" },
    { localId: "c", email: "ada@example.com", ...FIREBASE.user },
  ],
});

test.each([
  ["ada@example.com", "another password", [], "the password does not match"],
  ["ada@example.com", FIREBASE.password, ["--firebase-rounds=7"], "the four --firebase options"],
  ["nobody@example.com", FIREBASE.password, [], "nobody@example.com is not in the file"],
  ["social@example.com", FIREBASE.password, [], "has no password hash"],
  ["odd@example.com", FIREBASE.password, [], "entry 2 is refused: blocked is"],
])("a test login as %s with %s %j imports nothing", async (account, password, more, cause) => {
  const installation = await preparedInstallation();
  const flags = [...FIREBASE.flags, ...more];
  const run = await importWithTestLogin(installation, FILE, account, password, ...flags);

  expect(run).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining(cause) });
  expect(run.stderr).not.toContain(FIREBASE.password);
  expect(await exportOf(installation)).toEqual([]);
});

test("a test login that fits lets the import go on", async () => {
  const { password, flags } = FIREBASE;
  const installation = await preparedInstallation();
  const { stdout } = await importWithTestLogin(
    installation,
    FILE,
    "ADA@example.com",
    password,
    ...flags,
  );
  expect(stdout).toContain("The password of ADA@example.com matches its hash.\n2 imported");
});

test("a test login finds a hash in a later row, and uses none up", async () => {
  const user = { id: "u1", email: "ada@example.com" };
  const file = ndjson(
    { ...user, providerId: "google", accountId: "42" },
    { ...user, providerId: "credential", password: betterAuthHash("hello") },
  );
  expect(
    await importWithTestLogin(await preparedInstallation(), file, user.email, "hello"),
  ).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("1 with a password, 0 without."),
  });
});

test("a test login judges the hash that stays, where the account is there already", async () => {
  const { password, flags } = FIREBASE;
  const [right, wrong] = [await preparedInstallation(), await preparedInstallation()];
  await importInto(right, FILE, ...flags);
  await importInto(wrong, FILE, ...flags, "--firebase-rounds=7");

  const again = (installation) =>
    importWithTestLogin(installation, FILE, "ada@example.com", password, ...flags);
  expect((await again(right)).stdout).toContain("matches its hash.\n0 imported, 2 there already");
  expect((await again(wrong)).stderr).toContain("but not the account that is there already");

  const mending = [...flags, "--update-hashes"];
  const mended = await importWithTestLogin(wrong, FILE, "ada@example.com", password, ...mending);
  expect(mended.stdout).toContain("0 imported, 1 there already, 1 refused, 1 updated.");
  expect((await again(wrong)).stdout).toContain("matches its hash.");
});

test("a test login fails for a row that an earlier one or an account keeps out", async () => {
  const installation = await preparedInstallation();
  await importInto(installation, "email\ncy@example.com");
  const rows = ["1,a@example.com,ann", "2,a@example.com,bob", "3,cy@example.com,cy"];
  const file = ["id,email,username,hash", ...rows.map((row) => `${row},${BCRYPT.hash}`)].join("\n");
  const faultAs = async (name) =>
    (await importWithTestLogin(installation, file, name, BCRYPT.password)).stderr;

  expect(await faultAs("bob")).toContain("line 3 is refused: line 2 has the same address");
  expect(await faultAs("cy")).toContain("line 4 is refused: another account has its address");
  expect(await exportOf(installation)).toHaveLength(1);
});
