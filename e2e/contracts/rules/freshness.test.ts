import { describe, expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../../src/platform/clock.ts";
import { goToProvider } from "../../support/account-page.ts";
import { callerWith } from "../../support/admin.ts";
import { bearer, holderOf, newEmail, pathOf, times } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { useFoyer } from "../../support/foyer.ts";
import { verifiedAccount } from "../../support/mail.ts";
import { openIdClients, relyingParty } from "../../support/openid.ts";
import { expectProblem } from "../../support/problems.ts";
import { googleUser } from "../../support/providers.ts";
import { adminBrowser, alertOf, find, newBrowser, signedInBrowser } from "../../support/session.ts";
import { isFresh, newGroup, sendForm } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer({}, [
  ...openIdClients(),
  { clientID: "panel", callbackURL: CALLBACK, admin: true },
]);
const PANEL = "/auth/login?clientID=panel";

async function googleAccount() {
  const profile = googleUser();
  return { profile, ...holderOf((await signInWith(foyer, profile)).sent.token) };
}

describe("an old token", () => {
  test("that connects Google gives no fresh session, and clears no guesses", async () => {
    const [account, browser] = [await verifiedAccount(foyer), newBrowser(foyer)];
    foyer.clock.advance(29 * DAY);
    await times(2, () => foyer.signIn(account.email, "wrong"));
    const departure = browser.get("/auth/google?clientID=shop", { headers: bearer(account.token) });
    expect(holderOf((await goToProvider(browser, departure, googleUser())).sent.token).id).toBe(
      account.id,
    );

    expect([await browser.isSignedIn(), await isFresh(browser)]).toEqual([true, false]);
    expect((await browser.post("/account/totp")).location).toMatch(/^\/auth\/login/);
    await foyer.signIn(account.email, "wrong");
    expect((await foyer.signIn(account.email)).status).toBe(429);
  });

  test.each([
    [0, true],
    [29 * DAY, false],
  ])("that sets a first password after %i ms is fresh: %s", async (age, expected) => {
    const [guest, browser] = [await foyer.newGuest(), newBrowser(foyer)];
    foyer.clock.advance(age);
    await browser.signIn({ email: newEmail() }, `/auth/signup?clientID=shop&token=${guest.token}`);
    expect([await browser.isSignedIn(), await isFresh(browser)]).toEqual([true, expected]);
  });

  test("stays old through the step that asks for a code", async () => {
    const [account, browser] = [await verifiedAccount(foyer), newBrowser(foyer)];
    const code = await enrolTotp(foyer, account.token);
    foyer.clock.advance(HOUR);
    const departure = browser.get("/auth/google?clientID=shop", { headers: bearer(account.token) });
    await sendForm(browser, await goToProvider(browser, departure, googleUser()), {
      totpCode: code(),
    });
    expect([await browser.isSignedIn(), await isFresh(browser)]).toEqual([true, false]);
  });
});

describe("an upstream provider", () => {
  test("a silent return from a provider is not fresh", async () => {
    const [{ profile }, browser] = [await googleAccount(), newBrowser(foyer)];
    const departure = await browser.get("/auth/google?clientID=shop");
    expect(departure.sent.max_age).toBeUndefined();
    await goToProvider(browser, departure, profile);
    expect([await browser.isSignedIn(), await isFresh(browser)]).toEqual([true, false]);

    const again = await browser.follow(browser.get("/account/email"));
    const asked = await browser.get(find(again, /href="(\/auth\/google[^"]+)"/));
    expect(asked.sent.max_age).toBe("0");
    await goToProvider(browser, asked, profile);
    expect(await isFresh(browser)).toBe(true);
  });

  test.each(["clientID=foyer:self", "clientID=panel", "clientID=shop&prompt=login"])(
    "is told to ask again for %s",
    async (query) => {
      const page = await foyer.get(`/auth/login?${query}`);
      const sentTo = async (name) =>
        (await foyer.get(find(page, new RegExp(`href="(/auth/${name}[^"]+)"`)))).sent;
      expect([(await sentTo("google")).max_age, (await sentTo("facebook")).auth_type]).toEqual([
        "0",
        "reauthenticate",
      ]);
    },
  );

  test("a silent return clears wrong guesses only with the account's code", async () => {
    const [{ profile, email, token }, browser] = [await googleAccount(), newBrowser(foyer)];
    const back = () => goToProvider(browser, browser.get("/auth/google?clientID=shop"), profile);
    const failures = async () =>
      (
        await foyer
          .db("sign_in_sources")
          .join("accounts", "id", "account_id")
          .where({ email })
          .first()
      ).failures;
    await times(2, () => foyer.signIn(email, "wrong"));
    await back();
    expect(await failures()).toBe(2);

    const code = await enrolTotp(foyer, token);
    await sendForm(browser, await back(), { totpCode: code() });
    expect([await failures(), await isFresh(browser)]).toEqual([0, false]);
  });

  test("an old auth_time from Google is not fresh", async () => {
    const [{ profile }, browser] = [await googleAccount(), newBrowser(foyer)];
    const askedAt = (time) => ({ ...profile, auth_time: Math.floor(time / 1000) });
    const signIn = (time) =>
      goToProvider(browser, browser.get("/auth/google?clientID=foyer:self"), askedAt(time));
    await signIn(foyer.clock.now() - HOUR);
    expect(alertOf(await browser.follow(browser.get("/account/email")))).toMatch(
      /automatically, but here you have to confirm who you are/,
    );
    await signIn(foyer.clock.now());
    expect(await isFresh(browser)).toBe(true);
  });

  test("a silent return does not answer an app's max_age", async () => {
    const [{ profile, id }, browser] = [await googleAccount(), newBrowser(foyer)];
    await goToProvider(browser, browser.get("/auth/google?clientID=shop"), profile);
    const { path, finish } = await (await relyingParty(foyer, "wiki")).begin({ max_age: "600" });
    const page = await browser.follow(browser.get(path));
    const departure = await browser.get(find(page, /href="(\/auth\/google[^"]+)"/));
    expect(departure.sent.max_age).toBe("0");
    expect(
      (await finish((await goToProvider(browser, departure, profile)).location)).claims().sub,
    ).toBe(id);
  });
});

describe("an administrator", () => {
  test("continues to an admin client only while the sign-in is fresh", async () => {
    const [admin, member] = [await adminBrowser(foyer), await signedInBrowser(foyer)];
    const go = async (browser, path = PANEL) =>
      (await browser.post(path, { continueAs: browser.id })).sent?.token;
    expect(await go(admin)).toBeDefined();

    foyer.clock.advance(HOUR);
    expect((await admin.get(PANEL)).text).not.toContain("continueAs");
    expect(await go(admin)).toBeUndefined();
    expect([await go(admin, "/auth/login?clientID=shop"), await go(member)]).not.toContain(
      undefined,
    );
    const { token } = (await admin.signIn(admin, PANEL)).sent;
    expect((await callerWith(foyer, token).get("/account")).status).toBe(200);
  });

  test("signs in again to edit groups, or to let someone back in", async () => {
    const [admin, member] = [await adminBrowser(foyer), await foyer.newAccount()];
    const group = await newGroup(admin, "Late");
    foyer.clock.advance(11 * MINUTE);
    const paths = [
      "/admin/groups/new",
      ...["add", "delete", `members/${member.id}/remove`].map(
        (task) => `/admin/groups/${group}/${task}`,
      ),
      ...["groups", "unblock", "unlock"].map((task) => `/admin/accounts/${member.id}/${task}`),
    ];
    for (const path of paths) {
      const { location } = await admin.post(path, {
        name: "Other",
        email: member.email,
        groups: group,
      });
      expect(location, path).toMatch(/^\/auth\/login/);
    }
    expect(await foyer.db("group_members").where({ group_id: group })).toEqual([]);
  });

  test("loses the console and admin tokens that are from before their second factor", async () => {
    const admin = await adminBrowser(foyer);
    const [earlier, enrolling] = await times(
      2,
      async () => (await foyer.signIn(admin.email)).json.token,
    );
    const code = await enrolTotp(foyer, enrolling);

    expect((await admin.get("/admin/accounts")).location).toMatch(/^\/auth\/login/);
    expectProblem(
      await callerWith(foyer, earlier).get("/account"),
      401,
      1410,
      "second_factor_required",
    );
    expect((await callerWith(foyer, enrolling).get("/account")).status).toBe(200);
    await admin.post((await admin.signIn(admin)).location, { totpCode: code() });
    expect((await admin.get("/admin/accounts")).status).toBe(200);
  });
});

test("prompt=login offers no “Continue as”", async () => {
  const browser = await signedInBrowser(foyer);
  const offers = async (more) =>
    (await browser.get(`/auth/login?clientID=shop${more}`)).text.includes("continueAs");
  expect([await offers(""), await offers("&prompt=login")]).toEqual([true, false]);
});

test("a stale session does not read the code of an invite that gives permissions", async () => {
  const admin = await adminBrowser(foyer);
  const api = callerWith(foyer, (await foyer.signIn(admin.email)).json.token);
  const codes = await Promise.all(
    [["*"], []].map(
      async (permissions) =>
        (await api.post("/invite", { permissions })).json._embedded["ec:invite"][0].invite,
    ),
  );
  const shown = async () => {
    const { text } = await admin.get("/admin/invites");
    return codes.map((code) => text.includes(code));
  };
  expect(await shown()).toEqual([true, true]);
  foyer.clock.advance(HOUR);
  expect(await shown()).toEqual([false, true]);
});

test("an app's prompt=login is not answered by connecting a provider with an old token", async () => {
  const browser = await signedInBrowser(foyer);
  foyer.clock.advance(20 * DAY);
  const { location } = await browser.get(
    (await (await relyingParty(foyer, "wiki")).begin({ prompt: "login" })).path,
  );
  const { token } = (await browser.post("/auth/login?clientID=shop", { continueAs: browser.id }))
    .sent;
  await goToProvider(
    browser,
    browser.get("/auth/google?clientID=shop", { headers: bearer(token) }),
    googleUser(),
  );
  expect((await browser.get(pathOf(location))).location).toMatch(/^\/auth\/login/);
});
