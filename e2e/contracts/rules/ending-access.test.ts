import * as client from "openid-client";
import { describe, expect, test } from "vitest";
import { hostedPages } from "../../../src/pages/routes.ts";
import { MINUTE } from "../../../src/platform/clock.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { claimsOf, newEmail, PASSWORD, pathOf } from "../../support/api.ts";
import { runCommand } from "../../support/command.ts";
import { installForTest, useFoyer } from "../../support/foyer.ts";
import { askForChange, askForReset, linksIn, useLink } from "../../support/mail.ts";
import { openIdClients, relyingParty } from "../../support/openid.ts";
import { checkToken, newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { serveForTest } from "../../support/serving.ts";
import { adminBrowser, find, newBrowser, signedInBrowser } from "../../support/session.ts";
import { sendForm } from "../../support/tasks.ts";

const foyer = useFoyer({}, openIdClients());

const devicesOn = ({ text }) =>
  [...text.matchAll(/href="([^"]*\/devices\/[\w-]{36}\/sign-out)"/g)].map(([, path]) => path);

describe("a change that was begun", () => {
  const ENDINGS = {
    "“sign out others”": (owner) => owner.post("/account/devices/sign-out"),
    "signing that device out": async (owner) =>
      owner.post(devicesOn(await owner.get("/account?section=devices"))[0]),
    "the console's “end tokens”": async (owner) =>
      (await adminBrowser(foyer)).post(`/admin/accounts/${owner.id}/devices/sign-out`),
    "deleting its token": async (owner, token) =>
      callerWith(foyer, (await foyer.signIn(owner.email)).json.token).delete(
        `/account/tokens?accessTokenID=${claimsOf(token).jti}`,
      ),
  };

  test.each(Object.keys(ENDINGS))("ends with %s", async (ending) => {
    const owner = await signedInBrowser(foyer);
    const { token } = (await foyer.signIn(owner.email)).json;
    const { confirm } = await askForChange(foyer, { email: owner.email, token }, newEmail());
    const { reset } = await askForReset(foyer, owner.email);

    await ENDINGS[ending](owner, token);
    const answers = [
      await useLink(foyer, confirm),
      await useLink(foyer, reset, { password: PASSWORD }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([410, 410]);
  });

  test("outlives its own browser's sign-out", async () => {
    const [owner, email] = [await signedInBrowser(foyer), newEmail()];
    await owner.post("/account/email", { email });
    await owner.post("/account/sign-out");
    expect((await useLink(foyer, (await linksIn(foyer, email, "confirmChange"))[0])).status).toBe(
      200,
    );
  });
});

describe("the list of devices", () => {
  async function withOtherDevice() {
    const [owner, other] = [
      await signedInBrowser(foyer),
      newBrowser(foyer, { "user-agent": "Laptop/1" }),
    ];
    await other.signIn(owner);
    foyer.clock.advance(MINUTE);
    return { owner, other };
  }

  /** Copies of the account's newest token, as that many sign-ins would take too long. */
  async function repeatNewest(count, change) {
    const newest = await foyer
      .db("tokens")
      .orderBy("issued_at", "desc")
      .whereNot("purpose", "session")
      .first();
    const rows = Array.from({ length: count }, () => ({
      ...newest,
      id: crypto.randomUUID(),
      hash: crypto.randomUUID(),
      ...change,
    }));
    await foyer.db.batchInsert("tokens", rows, 30);
  }

  test("keeps a device in sight, however often another renews", async () => {
    const { owner, other } = await withOtherDevice();
    await (await relyingParty(foyer, "wiki")).signIn(owner, { prompt: "none" });
    await repeatNewest(600);
    const page = await owner.get("/account?section=devices");
    expect([page.text.includes("Laptop/1"), devicesOn(page).length]).toEqual([true, 1]);
    await owner.post(devicesOn(page)[0]);
    expect(await other.isSignedIn()).toBe(false);
  });

  test("goes on past its first page", async () => {
    const { owner, other } = await withOtherDevice();
    await foyer.signIn(owner.email);
    await repeatNewest(520);
    const first = await owner.get("/account?section=devices");
    const second = await owner.get(find(first, /href="([^"]+)">More devices/));
    expect(new Set([...devicesOn(first), ...devicesOn(second)]).size).toBe(522);
    await owner.post(find(second, /Laptop\/1.*?href="([^"]+sign-out)"/s));
    expect(await other.isSignedIn()).toBe(false);
  });

  test.each(["owner", "administrator"])(
    "lets the %s sign out a device that has signed in again since",
    async (who) => {
      const { owner, other } = await withOtherDevice();
      const actor = who === "owner" ? owner : await adminBrowser(foyer);
      const list = await actor.get(
        who === "owner" ? "/account?section=devices" : `/admin/accounts/${owner.id}`,
      );
      const link = find(list, /Laptop\/1.*?href="([^"]+sign-out)"/s);
      await other.signIn(owner);
      const { token } = (await other.signIn(owner, "/auth/login?clientID=shop")).sent;

      expect((await actor.post(link)).sent.done).toBe("signOutDevice");
      expect([await other.isSignedIn(), (await checkToken(foyer, token)).valid]).toEqual([
        false,
        false,
      ]);
      foyer.clock.advance(11 * MINUTE);
      expect((await actor.post(link)).text).toContain("There was nothing to sign out");
    },
  );
});

describe("after a logout from a redirect-flow app", () => {
  async function leftBehind() {
    const [browser, app] = [await signedInBrowser(foyer), await relyingParty(foyer, "wiki")];
    const tokens = await app.signIn(browser);
    const { token } = (await browser.post("/auth/login?clientID=shop", { continueAs: browser.id }))
      .sent;
    await browser.get(`/auth/logout?clientID=shop&token=${token}`);
    const isActive = () => app.isActive(tokens.refresh_token);
    expect([await browser.isSignedIn(), await isActive()]).toEqual([false, true]);
    const logout = (more) => browser.get(pathOf(client.buildEndSessionUrl(app.config, more).href));
    return { browser, isActive, logout, hint: { id_token_hint: tokens.id_token } };
  }

  test.each(["with", "without"])(
    "an OpenID logout ends the tokens that outlived the session, %s its cookie",
    async (cookie) => {
      const { browser, isActive, logout, hint } = await leftBehind();
      if (cookie === "without") {
        browser.cookies.delete("foyer_session");
      }
      expect((await sendForm(browser, await logout(hint), { logout: "yes" })).status).toBe(303);
      expect(await isActive()).toBe(false);
    },
  );

  test("one without an ID token asks first", async () => {
    const { isActive, logout } = await leftBehind();
    expect([(await logout({})).text.includes("data-press"), await isActive()]).toEqual([
      false,
      true,
    ]);
  });

  test("the sign-out page ends them too", async () => {
    const { browser, isActive } = await leftBehind();
    await sendForm(browser, await browser.get("/account/sign-out"));
    expect(await isActive()).toBe(false);
    expect((await browser.get("/account/sign-out")).text).toContain("You are signed out");
  });
});

describe("an invite that gives permissions", () => {
  const invite = async (admin, permissions) =>
    (await admin.post("/invite", { permissions })).json._embedded["ec:invite"][0].invite;
  const isTaken = (code) => PROTOCOLS.entrecode.signUp(foyer, newPerson(), { invite: code });

  test.each([{ state: "deleted" }, { state: "blocked" }, { permissions: [] }])(
    "ends with its maker's powers: %o",
    async (edit) => {
      const [maker, other] = [await newAdmin(foyer), await newAdmin(foyer)];
      const codes = [
        await invite(maker, ["*"]),
        await invite(maker, ["billing"]),
        await invite(maker, []),
        await invite(other, ["*"]),
      ];
      await other.put(`/account?accountID=${maker.id}`, edit);
      await other.put(`/account?accountID=${maker.id}`, { state: "active", permissions: ["*"] });
      expect(await Promise.all(codes.map(isTaken))).toEqual([false, false, true, true]);
    },
  );

  test("ends when its maker deletes their own account", async () => {
    const [maker] = [await adminBrowser(foyer), await newAdmin(foyer)];
    const code = await invite(callerWith(foyer, (await foyer.signIn(maker.email)).json.token), [
      "*",
    ]);
    await maker.post("/account/delete");
    expect(await isTaken(code)).toBe(false);
  });

  test("is dead if it was made in the very moment that they lost them", async () => {
    const maker = await newAdmin(foyer);
    const code = await invite(maker, ["*"]);
    await foyer.db("accounts").where({ uuid: maker.id }).update({ permissions: "[]" });
    expect(await isTaken(code)).toBe(false);
  });
});

test("every signed-in page has a way to sign out", async () => {
  const [admin, member] = [await adminBrowser(foyer), await signedInBrowser(foyer)];
  const fixed = hostedPages(foyer.core)
    .at(-1)
    .router.stack.map(({ path }) => path)
    .filter((path) => /^\/(account|admin)[^:]*$/.test(path))
    .filter(
      (path) =>
        !["/admin/setup", "/admin/audit/export", "/admin/settings/accent.css"].includes(path),
    );
  expect(fixed.length).toBeGreaterThan(25);
  const pages = [
    ...fixed.map((path) => [path, admin.get(path)]),
    ["a secret", admin.post("/account/recovery-key")],
    ["the console, for a member", member.get("/admin")],
    ["continue as", member.get("/auth/login?clientID=shop")],
    ["not admitted", member.get("/auth/not-admitted?clientID=staff")],
    ["the device page", member.get("/oidc/device")],
  ];
  for (const [name, page] of pages) {
    expect((await page).text, name).toContain('"/account/sign-out"');
  }
  expect((await newBrowser(foyer).get("/auth/login?clientID=shop")).text).not.toContain("sign-out");

  const { token } = await PROTOCOLS.entrecode.signIn(foyer, member);
  const page = await foyer.get(`/auth/change-email?token=${token}`);
  await foyer.get(find(page, /href="([^"]+)">Sign out/));
  expect((await checkToken(foyer, token)).valid).toBe(false);
});

test("the operator signs one account out, or all", async () => {
  const installation = await installForTest();
  const server = await serveForTest(installation);
  const holders = [await server.newAccount(), await server.newAccount(), await server.newGuest()];
  const live = () =>
    Promise.all(holders.map(async ({ token }) => (await checkToken(server, token)).valid));

  await runCommand(installation, ["user", "sign-out", holders[0].email]);
  expect(await live()).toEqual([false, true, true]);
  await runCommand(
    installation,
    ["user", "create", "root@example.com", "--admin", "--password-stdin"],
    {},
    PASSWORD,
  );
  const admin = callerWith(server, (await server.signIn("root@example.com")).json.token);
  holders.push((await admin.post("/auth/account", { permissions: ["*"] })).json);
  await runCommand(installation, ["user", "sign-out-all", "--yes"]);
  expect(await live()).toEqual([false, false, true, false]);
});
