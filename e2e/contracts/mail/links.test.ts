import { describe, expect, test } from "vitest";
import { bearer, holderOf, newEmail, PASSWORD, tally, times } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { parallelNodes, useFoyer } from "../../support/foyer.ts";
import { allMailTo, askForChange, askForReset, linksIn, useLink } from "../../support/mail.ts";
import { expectProblem } from "../../support/problems.ts";

const HOUR = 3_600_000;
const foyer = useFoyer();
const fields = { password: "eight candles by the door" };

async function shopAccount() {
  const credentials = { email: newEmail(), password: PASSWORD };
  return holderOf((await foyer.postJson("/auth/signup?clientID=shop", credentials)).json.token);
}

const verification = (index) => async (account) =>
  (await linksIn(foyer, account.email, "verify"))[index];
const reset = (name) => async (account) => (await askForReset(foyer, account.email))[name];
const change = (name) => async (account) => (await askForChange(foyer, account, newEmail()))[name];

describe.each([
  ["verify", verification(0), 72, "/auth/verify-email?clientID=shop"],
  ["deny", verification(1), 72, "/auth/verify-email?clientID=shop"],
  ["reset", reset("reset"), 1, "/auth/password-reset?clientID=shop"],
  ["abort", reset("abort"), 1, "/auth/password-reset?clientID=shop"],
  ["confirm", change("confirm"), 24, "https://shop.example/"],
  ["undo", change("undo"), 168, "https://shop.example/"],
])("the %s link", (_, linkFor, hours, wayOn) => {
  test("changes nothing when it is opened, or posted from another site", async () => {
    const account = await shopAccount();
    const link = await linkFor(account);
    await allMailTo(foyer, account.email);
    const before = await dumpDatabase(foyer.db);

    expect((await foyer.request(link, { method: "HEAD" })).status).toBe(200);
    expect((await foyer.get(link)).text).toContain("<form");
    expect((await foyer.postForm(link, fields, { origin: "https://shop.example" })).status).toBe(
      403,
    );
    expect(await dumpDatabase(foyer.db)).toBe(before);
  });

  test("works once under parallel use", async () => {
    const nodes = await parallelNodes(foyer);
    const link = await linkFor(await shopAccount());
    const answers = await times(8, (index) => useLink(nodes[index % 2], link, fields));
    const kinds = answers.map(({ status }) =>
      [404, 410].includes(status) ? "refused" : status < 400,
    );
    expect(tally(kinds)).toEqual({ true: 1, refused: 7 });
  });

  test("says when it is mangled or expired, and offers a way on", async () => {
    const link = await linkFor(await shopAccount());
    const mangled = await foyer.get(link.slice(0, -5));
    foyer.clock.advance(hours * HOUR - 1);
    expect((await foyer.get(link)).status).toBe(200);
    foyer.clock.advance(1);
    const expired = await useLink(foyer, link, fields);

    expect(mangled).toMatchObject({ status: 404, text: expect.stringContaining("does not work") });
    expect(expired).toMatchObject({ status: 410, text: expect.stringContaining("has expired") });
    for (const { text } of [mangled, expired]) {
      expect(text).toContain(`class="button" href="${wayOn}`);
    }
  });
});

test("a key serves its own purpose only, and is neither stored nor logged", async () => {
  const account = await shopAccount();
  const key = (await verification(0)(account)).split("key=")[1];
  await foyer.get(`/auth/verify-email/confirm?key=${key}`);

  expect((await useLink(foyer, `/auth/password-reset/new?key=${key}`, fields)).status).toBe(404);
  expect((await foyer.get(`/auth/password-reset/new?key=${account.token}`)).status).toBe(404);
  expectProblem(await foyer.get(`/account?accountID=${account.id}`, bearer(key)), 401, 1401);
  expect((await dumpDatabase(foyer.db)) + foyer.logLines.join("")).not.toContain(key);
});
