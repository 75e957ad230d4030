import { expect, test } from "vitest";
import { djangoHash, exportOf, importInto, ndjson, saveIn } from "../../support/imports.ts";
import { preparedInstallation } from "../../support/prepared-installation.ts";

// Files in which one person could get another's password, or something be lost without a word.

const [ADA, BOB] = [djangoHash("ada"), djangoHash("bob")];
const keyOf = (hash) => hash.split("$").at(-1);

async function run(content, passwords = undefined) {
  const installation = await preparedInstallation();
  const flags = passwords ? ["--passwords", saveIn(installation, passwords)] : [];
  const result = await importInto(installation, content, ...flags);
  for (const hash of [ADA, BOB]) {
    expect(result.stdout + result.stderr).not.toContain(keyOf(hash).slice(0, 12));
  }
  return { ...result, installation, accounts: await exportOf(installation) };
}

test.each([
  [`ada@example.com,"Ada,${ADA}\nbob@example.com,"Bob",${BOB}`, "swallows the rows, up to line 3"],
  [`ada@example.com,"Ada,${ADA}\nbob@example.com,Bob",${BOB}`, "cells have shifted"],
  [`ada@example.com,${ADA}`, "cells have shifted"],
  [ADA, "cells have shifted"],
])("cells out of place make no account: %#", async (rows, cause) => {
  expect(await run(`email,name,password_hash\n${rows}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(cause),
    accounts: [],
  });
});

test("no line below the first person is taken for the header", async () => {
  const pasted = await run("email\nada@example.com\nemail,name\nbob@example.com,Bob");
  expect(pasted).toMatchObject({ code: 1, accounts: [{ email: "ada@example.com" }] });

  const row = (id, name) => `${id},${id}@example.com,true,,,${name}${",".repeat(21)}\n`;
  const firebase = await run(row("a", "Ada") + row("b", "User") + row("c", "Carol"));
  expect(firebase.accounts.map(({ name }) => name)).toEqual(["Ada", "User", "Carol"]);
});

test("a column in brackets gives way to the plain one", async () => {
  expect(await run("Email (manager),Email\nboss@example.com,ada@example.com")).toMatchObject({
    stdout: expect.stringContaining("mean the same"),
    accounts: [{ email: "ada@example.com" }],
  });
});

test("a hash goes only to someone whose ID and address both fit, or is reported", async () => {
  const users = "id,email\n1,ada@example.com\n,bob@example.com\n4,eve@example.com";
  const hashes = `id,email,hash\n1,zoe@example.com,x\n2,bob@example.com,${BOB}\n3,eve@example.com,${ADA}`;
  const { code, stderr, accounts } = await run(users, hashes);

  expect(code).toBe(1);
  expect(stderr).toMatch(
    /^line 2 \(ada.* another email address\nline 4 \(of the passwords\): refused/,
  );
  expect(accounts).toMatchObject([
    { email: "bob@example.com", passwordHash: expect.stringContaining(keyOf(BOB)) },
    { email: "eve@example.com", passwordHash: null },
  ]);
});

test("a second run says what the account that is there lacks", async () => {
  const { installation } = await run("id,email,username\n1,ada@example.com,ada");
  const second = await importInto(
    installation,
    `id,email,username,hash\n1,b@example.com,ada,${BOB}`,
  );
  expect(second.stderr).toContain("has a different email address and has no password");
});

test("a status is understood or refused", async () => {
  const file = "email,status\na@example.com,Inactive\nb@example.com,archived\nc@example.com,active";
  expect(await run(file)).toMatchObject({
    stderr: expect.stringContaining('its status is "archived"'),
    accounts: [{ state: "blocked" }, { state: "active" }],
  });
});

test("a confirmed phone verifies no address, and a lost identity is noted", async () => {
  const user = {
    email: "ada@example.com",
    email_confirmed_at: null,
    confirmed_at: "2023-01-01",
    raw_app_meta_data: { providers: ["google"], users: [] },
  };
  expect(await run(ndjson(user, { email: "bob@example.com" }))).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('sign-in with "google" is left behind'),
    accounts: [{ emailVerified: null }, {}],
  });
});
