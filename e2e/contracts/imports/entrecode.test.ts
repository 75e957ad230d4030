import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { claimsOf } from "../../support/api.ts";
import { startFoyer } from "../../support/foyer.ts";
import { importHere } from "../../support/import-here.ts";
import { importInto } from "../../support/imports.ts";
import { signInWith } from "../../support/upstream.ts";

const line = (pattern) => expect.stringMatching(pattern);
const page = (embedded, total) => ({ total, _embedded: { "ec:account": embedded } });

function account(name, more) {
  const email = name && `${name}@example.com`;
  const created = "2015-03-11T09:46:49.907Z";
  return {
    accountID: randomUUID(),
    created,
    email,
    name: email,
    state: "active",
    openID: [],
    ...more,
  };
}

test("IDs, states, identities, groups and permissions come along, but no administrator", async () => {
  const foyer = await startFoyer();
  const group = { groupID: randomUUID(), name: "Editors", permissions: ["dm:a,b"] };
  const openID = [
    { iss: "google", sub: "11", pending: false },
    { iss: "facebook", sub: "12", pending: true },
  ];
  const people = [
    account("ada", {
      hasPassword: true,
      permissions: ["app:1", "*"],
      groups: [group],
      hasTOTP: true,
    }),
    account("bob", { hasPassword: false, openID }),
    account("cy", { hasPassword: true, state: "inactive" }),
    account("dee", { state: "blocked" }),
    account("eve", { state: "deleted" }),
  ];
  const { format, accounts, report } = await importHere(foyer, page(people), {
    asksOldLogin: true,
  });

  expect(format).toBe("entrecode");
  expect(accounts).toMatchObject([
    {
      accountID: people[0].accountID,
      name: null,
      emailVerified: people[0].created,
      permissions: ["app:1"],
      groups: [group],
      passwordHash: "old-login:ada@example.com",
    },
    { passwordHash: null, identities: [{ provider: "google" }] },
    { state: "inactive", emailVerified: null },
    { state: "blocked" },
  ]);
  expect(report).toEqual([
    line(/^ada.*second factor/),
    line(/^ada.*permission "\*"/),
    line(/^bob.*"facebook".*never confirmed/),
  ]);
  expect(claimsOf((await signInWith(foyer, { sub: "11" })).sent.token).sub).toBe(
    people[1].accountID,
  );
});

test("an API token's account keeps its ID and permissions, and is given a new token", async () => {
  const foyer = await startFoyer();
  const robot = account(null, { hasPassword: false, permissions: ["dm:1"] });
  expect(await importHere(foyer, page(robot))).toMatchObject({
    accounts: [{ permissions: ["dm:1"] }],
    report: [line(/API token is left behind/)],
  });
  const { json } = await (await newAdmin(foyer)).post(
    `/account/tokens?accountID=${robot.accountID}`,
  );
  expect(claimsOf(json.token).sub).toBe(robot.accountID);
});

test("pages are read one after the other or in a list, and a missing one is noticed", async () => {
  const old = await startFoyer();
  const admin = await newAdmin(old);
  await Promise.all([old.newAccount(), old.newAccount()]);
  const pages = await Promise.all(
    [1, 2].map(async (number) => (await admin.get(`/account?size=2&page=${number}`)).text),
  );
  const { installation } = await startFoyer();
  const tryOut = (file) => importInto(installation, file, "--dry-run");

  for (const file of [pages.join(""), pages.join("\n"), `[${pages}]`]) {
    expect(await tryOut(file)).toMatchObject({
      stdout: expect.stringContaining("3 would be imported"),
      stderr: expect.not.stringContaining("other pages"),
    });
  }
  expect((await tryOut(pages[0])).stderr).toContain("has 3 accounts, and this file only 2");
});
