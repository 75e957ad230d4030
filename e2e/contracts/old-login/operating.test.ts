import { expect, test } from "vitest";
import { runCommand } from "../../support/command.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { installForTest, startFoyer } from "../../support/foyer.ts";
import { exportOf, importInto, ndjson } from "../../support/imports.ts";
import {
  accept,
  answerWith,
  foyerWithOldLogin,
  markedMember,
  startOldLogin,
  URL_SECRET,
} from "../../support/old-login.ts";
import { adminBrowser } from "../../support/session.ts";

const ADA = "Ada@example.com";

async function installationWithAda() {
  const installation = await installForTest();
  await importInto(installation, `email\n${ADA}\n`, "--ask-old-login");
  return installation;
}

async function doctor(installation, env) {
  const { code, stdout } = await runCommand(installation, ["doctor"], env);
  expect(stdout).not.toContain(URL_SECRET);
  return [code, ...(stdout.match(/^.*Old login: .*/gm) ?? [])].join("\n");
}

test("doctor tries a made-up password at a real address, and tells what the answer means", async () => {
  const [old, installation] = [await startOldLogin(), await installationWithAda()];
  expect(await doctor(installation, old.env)).toMatch(
    /^0\nok .* refused a made-up password for Ada@example.com with 401\nok .* 1 account has yet/,
  );
  for (const [answer, expected] of [
    [accept, /^1\nFAIL .* accepted a made-up password/],
    [answerWith(404), /^0\nwarn .* path or clientID/],
    [answerWith(502), /^1\nFAIL .* answered 502/],
  ]) {
    old.answer = answer;
    expect(await doctor(installation, old.env)).toMatch(expected);
  }
  expect(await doctor(installation)).toMatch(/^1\nFAIL .* FOYER_OLD_LOGIN_URL is not set/);
});

test("before an import, doctor makes the address up too, and without the setting says nothing", async () => {
  const [old, installation] = [await startOldLogin(), await installForTest()];
  expect(await doctor(installation)).toBe("0");
  expect(await doctor(installation, old.env)).toMatch(/^0\nok .* for a made-up address/);
});

test.each(["http://old.example.com/login", `https://me:${URL_SECRET}@old.example.com/login`])(
  "%s is refused as the setting",
  async (url) => {
    const env = { FOYER_OLD_LOGIN_URL: url };
    const { stderr } = await runCommand(await installForTest(), ["serve"], env);
    expect(stderr).toMatch(/^foyer: FOYER_OLD_LOGIN_URL must be an https URL[^:]*\n$/);
  },
);

test("the console counts who has yet to move, and shows it on the account", async () => {
  const { foyer } = await foyerWithOldLogin();
  const [browser, member] = [await adminBrowser(foyer), await markedMember(foyer)];
  const pages = async () =>
    (await browser.get("/admin")).text + (await browser.get(`/admin/accounts/${member.id}`)).text;
  expect(await pages()).toMatch(/Yet to move.*1 account<.*Still at the old server/s);
  await foyer.signIn(member.email);
  expect(await pages()).toMatch(/Yet to move.*0 accounts</s);
  expect(await pages()).not.toContain("Still at the old server");

  foyer.core.settings = { ...foyer.core.settings, oldLoginURL: undefined };
  expect(await pages()).not.toMatch(/old (login|server)/i);
  await markedMember(foyer);
  expect(await pages()).toMatch(/1 account<.*FOYER_OLD_LOGIN_URL is not set/s);
});

test("user show and explain tell where the password is, and ask nobody", async () => {
  const [old, installation] = [await startOldLogin(), await installationWithAda()];
  const run = async (words, env) =>
    JSON.parse((await runCommand(installation, [...words, ADA, "--json"], env)).stdout);
  expect(await run(["user", "show"])).toMatchObject({ hasPassword: true, passwordAtOldLogin: ADA });
  const explained = [await run(["explain"], old.env), await run(["explain"])];
  expect(explained.map(({ allowed, steps }) => [allowed, steps[0].reason])).toEqual([
    [true, "password_at_old_login"],
    [false, "old_login_unavailable"],
  ]);
  expect(old.asked).toEqual([]);
});

test("the mark comes through an export and an import, unless it holds no address", async () => {
  const [line] = await exportOf(await installationWithAda());
  const next = await installForTest();
  await importInto(next, ndjson({ ...line, passwordHash: "old-login:" }));
  expect(await exportOf(next)).toEqual([]);
  await importInto(next, ndjson(line));
  expect(await exportOf(next)).toMatchObject([{ passwordHash: `old-login:${ADA}` }]);
});

test("a merge takes the mark along, and a deletion leaves no address behind", async () => {
  const [old, installation] = [await startOldLogin(), await installationWithAda()];
  const foyer = await startFoyer(old.env, installation);
  await importInto(installation, "email\nlovelace@example.com\n");
  await runCommand(installation, ["user", "merge", ADA, "lovelace@example.com", "--yes"]);
  await foyer.signIn("lovelace@example.com", "a guess");
  expect(old.asked).toMatchObject([{ email: ADA }]);

  await runCommand(installation, ["user", "delete", "lovelace@example.com", "--yes"]);
  expect(await dumpDatabase(foyer.db)).not.toContain(ADA);
});

test("a staging copy keeps no mark", async () => {
  const installation = await installationWithAda();
  const { stdout } = await runCommand(installation, ["db", "clone", "--yes"]);
  expect(stdout).toContain("at the old server now have none: 1.");
  expect(await exportOf(installation)).toMatchObject([{ passwordHash: null }]);
});
