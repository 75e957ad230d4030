import { describe, expect, test } from "vitest";
import { MINUTE } from "../../../src/platform/clock.ts";
import { connect, setUpTotp } from "../../support/account-page.ts";
import { basic, from, newEmail, PASSWORD, tally, times } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { parallelNodes, startFoyer, useFoyer } from "../../support/foyer.ts";
import { allMailTo } from "../../support/mail.ts";
import { checkToken, newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { googleUser } from "../../support/providers.ts";
import {
  adminBrowser,
  alertOf,
  errorAt,
  find,
  newBrowser,
  secretsOf,
  signedInBrowser,
} from "../../support/session.ts";

const foyer = useFoyer({ FOYER_TRUST_PROXY: "1" });

const NEW_PASSWORD = "a quite different password";

describe("the profile", () => {
  test("is saved, and sets the page's language", async () => {
    const browser = await signedInBrowser(foyer);
    const page = await browser.follow(
      browser.post("/account/profile", { name: " Ada ", language: "de" }),
    );
    expect(page.text).toContain("Ihr Profil ist gespeichert.");
    expect(await foyer.db("accounts").where({ uuid: browser.id }).first()).toMatchObject({
      name: "Ada",
    });
  });

  test.each([
    ["/account/profile", "name", "x".repeat(201), /at most 200 characters/],
    ["/account/profile", "name", "a\u0007b", /not valid here/],
    ["/account/username", "username", "a@b", /letters, digits/],
    ["/account/email", "email", "nobody", /name@example/],
  ])(
    "%s comes back with a message beside %s, and the input kept",
    async (path, field, value, message) => {
      const page = await (await signedInBrowser(foyer)).post(path, {
        language: "en",
        [field]: value,
      });
      expect([page.status, errorAt(page, field)]).toEqual([400, expect.stringMatching(message)]);
      expect(page.text).toContain(`value="${value}"`);
    },
  );

  test("of two who want one username, one gets it, and signs in with it", async () => {
    const nodes = await parallelNodes(foyer);
    const browsers = await times(4, (index) => signedInBrowser(nodes[index % 2]));
    const { username } = newPerson();
    const answers = await Promise.all(
      browsers.map((one) => one.post("/account/username", { username })),
    );
    expect(tally(answers.map(({ status }) => status))).toEqual({ 303: 1, 400: 3 });
    expect((await foyer.signIn(username.toUpperCase())).status).toBe(200);
  });
});

test("a new password ends every other token, keeps this browser, and is announced", async () => {
  const browser = await signedInBrowser(foyer);
  const { token } = (await foyer.signIn(browser.email)).json;
  expect(
    errorAt(await browser.post("/account/password", { password: "short" }), "password"),
  ).toMatch(/at least 8/);
  await browser.post("/account/password", { password: NEW_PASSWORD });

  expect([(await checkToken(foyer, token)).valid, await browser.isSignedIn()]).toEqual([
    false,
    true,
  ]);
  expect((await foyer.signIn(browser.email, NEW_PASSWORD)).status).toBe(200);
  const mail = await foyer.smtp.nextMail(browser.email, /^Password changed/);
  expect(mail.links).toEqual([`${foyer.url}/account`]);
});

test("an address that nobody has verified gets only a few announcements", async () => {
  const account = await foyer.newAccount();
  const browser = newBrowser(foyer);
  await browser.signIn(account);
  await times(8, () => browser.post("/account/recovery-key"));
  const mails = await allMailTo(foyer, account.email);
  expect(mails.filter(({ subject }) => subject.startsWith("New recovery key"))).toHaveLength(5);
});

test("after ten minutes a sensitive change takes a fresh sign-in, and comes back to its page", async () => {
  const browser = await signedInBrowser(foyer);
  const before = await foyer.db("accounts").where({ uuid: browser.id }).first();
  foyer.clock.advance(10 * MINUTE + 1);
  // Continuing to an app proves nothing new.
  await browser.post("/auth/login?clientID=shop", { continueAs: browser.id });

  const paths = [
    "username",
    "email",
    "password",
    "totp",
    "totp/remove",
    "backup-codes",
    "recovery-key",
    "passkeys/new",
    "google/disconnect",
    "download",
    "delete",
  ];
  const fields = { username: "taken-over", email: newEmail(), password: NEW_PASSWORD };
  for (const path of paths.map((name) => `/account/${name}`)) {
    expect((await browser.post(path, fields)).sent.state.split("?")[0]).toBe(path);
  }
  expect((await browser.post("/auth/google?clientID=foyer:self&connect=1")).sent.state).toBe(
    "/account?section=security",
  );
  const after = await foyer.db("accounts").where({ uuid: browser.id }).first();
  expect({ ...after, revision: 0 }).toEqual({ ...before, revision: 0 });

  const { location } = await browser.get("/account/password");
  expect((await browser.get(location)).text).toContain("Confirm that it is you");
  expect((await browser.post(location, { continueAs: browser.id })).status).toBe(403);
  expect((await browser.follow(browser.signIn(browser, location))).text).toContain(
    "Choose a password",
  );
});

test("what was typed outlasts the fresh sign-in, for its own account alone", async () => {
  const browser = await signedInBrowser(foyer);
  foyer.clock.advance(11 * MINUTE);
  const { location, sent } = await browser.post("/account/username", { username: "half-done" });
  const page = await browser.follow(browser.signIn(browser, location));
  expect([alertOf(page), page.text.includes('value="half-done"')]).toEqual([
    expect.stringMatching(/been changed yet/),
    true,
  ]);
  expect((await (await signedInBrowser(foyer)).get(sent.state)).text).not.toContain("half-done");
});

test("a form is not sent twice, nor for the account that another tab has signed in to", async () => {
  const [browser, other] = [await signedInBrowser(foyer), await foyer.newAccount()];
  const formAt = async (path) => ({
    foyer_stamp: find(await browser.get(path), /name="foyer_stamp" value="([^"]+)/),
  });
  const [key, deletion] = [await formAt("/account/recovery-key"), await formAt("/account/delete")];
  const first = secretsOf(await browser.post("/account/recovery-key", key));
  expect(secretsOf(await browser.post("/account/recovery-key", key))).toEqual(first);

  await browser.signIn(other);
  const page = await browser.post("/account/delete", deletion);
  expect([page.status, page.text.includes(other.email)]).toEqual([409, true]);
  expect((await foyer.signIn(other.email)).status).toBe(200);
});

describe("devices", () => {
  const deviceLinks = ({ text }) => text.match(/\/account\/devices\/[\da-f-]{36}\/sign-out/g) ?? [];

  test("of every protocol are listed, and signed out one by one", async () => {
    const browser = await signedInBrowser(foyer);
    const tokens = [];
    for (const protocol of Object.values(PROTOCOLS)) {
      tokens.push((await protocol.signIn(foyer, browser)).token);
    }
    const links = deviceLinks(await browser.get("/account?section=devices"));
    expect(links).toHaveLength(5);
    for (const [index, link] of links.entries()) {
      await browser.post(link);
      const checks = await Promise.all(tokens.map((token) => checkToken(foyer, token)));
      expect(checks.filter(({ valid }) => !valid)).toHaveLength(index + 1);
    }
  });

  test("a browser is one device with all its apps; signing out the others spares this one's", async () => {
    const [here, there] = [await signedInBrowser(foyer), newBrowser(foyer)];
    const theirs = (await there.signIn(here, "/auth/login?clientID=shop")).sent.token;
    await there.post("/auth/login?clientID=brief", { continueAs: here.id });
    const ours = (await here.post("/auth/login?clientID=shop", { continueAs: here.id })).sent.token;
    const { sent } = await here.post("/auth/login?clientID=brief", { continueAs: here.id });
    await here.get(`/auth/logout?clientID=brief&token=${sent.token}`);
    await here.signIn(here);
    const { refresh_token } = (
      await foyer.postJson("/v1/login", { email: here.email, password: PASSWORD })
    ).json;
    expect(deviceLinks(await here.get("/account?section=devices"))).toHaveLength(2);

    await here.post("/account/devices/sign-out");
    expect([await here.isSignedIn(), (await checkToken(foyer, ours)).valid]).toEqual([true, true]);
    expect([await there.isSignedIn(), (await checkToken(foyer, theirs)).valid]).toEqual([
      false,
      false,
    ]);
    expect((await foyer.postJson("/v1/refresh", { refresh_token })).status).toBe(403);

    await here.post("/account/sign-out");
    expect([await here.isSignedIn(), (await checkToken(foyer, ours)).valid]).toEqual([
      false,
      false,
    ]);
  });
});

test("markup in a name, a device name or a user agent shows as text, also in the console", async () => {
  const markup = '"><img src=x>';
  const browser = await signedInBrowser(foyer, { name: `name${markup}` });
  await foyer.postJson("/v1/login", {
    email: browser.email,
    password: PASSWORD,
    device_name: `device${markup}`,
  });
  await foyer.signIn(browser.email, PASSWORD, { "user-agent": `agent${markup}` });

  const admin = await adminBrowser(foyer);
  const own = [await browser.get("/account"), await browser.get("/account?section=devices")];
  for (const page of [
    { text: own.map(({ text }) => text).join("") },
    await admin.get(`/admin/accounts/${browser.id}`),
  ]) {
    expect(page.text).not.toContain("<img src=x>");
    for (const kind of ["name", "device", "agent"]) {
      expect(page.text).toContain(`${kind}&quot;&gt;&lt;img src=x&gt;`);
    }
  }
});

test("the download has the account's data and none of its secrets", async () => {
  const browser = await signedInBrowser(foyer, { name: "Ada", headers: from("198.51.100.7") });
  await setUpTotp(foyer, browser);
  const { json, text, headers } = await browser.post("/account/download");
  expect(headers.get("content-disposition")).toBe('attachment; filename="account.json"');
  expect(json).toMatchObject({
    accountID: browser.id,
    email: browser.email,
    name: "Ada",
    hasTOTP: true,
    devices: [{ ipAddress: "198.51.100.7" }],
    networks: [{ address: "198.51.100.7" }],
  });
  expect(json.events.map(({ kind }) => kind)).toEqual([
    "data_downloaded",
    "totp_enabled",
    "signed_in",
    "account_created",
  ]);
  expect(text).not.toMatch(/argon2|eyJ|hash/i);
});

test("deleting leaves nothing personal in the database, and frees the identifiers", async () => {
  const node = await startFoyer({ FOYER_TRUST_PROXY: "1" });
  const headers = { ...from("198.51.100.77"), "user-agent": "Quirky/1.0" };
  const person = { ...newPerson(), email: "lovelace@analytical.example", name: "Augusta" };
  const browser = await signedInBrowser(node, { ...person, headers });
  await browser.post("/account/username", person);
  await browser.post("/account/email", { email: "countess@engine.example" });
  await connect(browser, "google", googleUser({ name: "Byron" }));
  await (await adminBrowser(node)).post("/admin/invites/new", { count: "1", email: person.email });
  await node.postJson("/api/v3/auth/login", {}, { ...basic(person.username, "wrong"), ...headers });
  const traces = new RegExp(
    `lovelace|analytical|countess|augusta|byron|quirky|198\\.51|${person.username}`,
    "gi",
  );
  expect(new Set((await dumpDatabase(node.db)).toLowerCase().match(traces)).size).toBe(8);

  expect((await browser.post("/account/delete")).text).toContain("Your account has been deleted");
  await allMailTo(node, person.email);
  expect((await dumpDatabase(node.db)).match(traces)).toBeNull();
  expect(await node.db("accounts").where({ uuid: browser.id }).pluck("password_hash")).toEqual([
    null,
  ]);
  expect(await PROTOCOLS.auth1.signUp(node, person)).toBe(true);
});

test("a change is called done until the next, and never by a link alone", async () => {
  const browser = await signedInBrowser(foyer);
  const noticeAt = async (path) => find(await browser.get(path), /role="status">([^<]+)/);
  expect(await noticeAt("/account?done=profile")).toBeUndefined();

  const { location } = await browser.post("/account/profile", { name: "Ada", language: "en" });
  expect(await noticeAt("/account?done=ownPassword")).toBeUndefined();
  expect(await noticeAt(location)).toMatch(/saved/);
  expect(await noticeAt(location)).toMatch(/saved/);
  await browser.post("/account/username", { username: "" });
  expect(await noticeAt(location)).toBeUndefined();
});

test("a browser that is signed out already is told so, and not asked to sign in first", async () => {
  const browser = await signedInBrowser(foyer);
  await browser.post("/account/sign-out");
  for (const page of [
    await browser.get("/account/sign-out"),
    await browser.post("/account/sign-out"),
  ]) {
    expect(find(page, /<h1>([^<]+)/)).toBe("You are signed out");
  }
  expect((await foyer.postForm("/account/sign-out", {})).location).toContain("/auth/login");
});
