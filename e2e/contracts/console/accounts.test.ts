import { describe, expect, test } from "vitest";
import { createVerifiedAccount } from "../../../src/core/features/administration/create-verified-account.ts";
import { openSetup } from "../../../src/core/features/administration/first-administrator.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { DAY, MINUTE } from "../../../src/platform/clock.ts";
import { newEmail, PASSWORD, pathOf, tally, times } from "../../support/api.ts";
import { parallelNodes, startFoyer, useFoyer } from "../../support/foyer.ts";
import { importInto } from "../../support/imports.ts";
import { useLink } from "../../support/mail.ts";
import { checkToken, newPerson, PROTOCOLS } from "../../support/protocols.ts";
import {
  adminBrowser,
  alertOf,
  errorAt,
  find,
  newBrowser,
  signedInBrowser,
} from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";

const foyer = useFoyer();

const listed = ({ text }) =>
  [...text.matchAll(/href="\/admin\/accounts\/[\da-f-]{36}">([^<]+)/g)].map(([, name]) => name);

describe("the link for the first administrator", () => {
  test("makes one, of any who use it at once, and is then dead", async () => {
    const node = await startFoyer({ FOYER_SIGNUP: "closed" });
    const nodes = await parallelNodes(node);
    const links = await times(2, async () => pathOf(await openSetup(node.core)));
    const answers = await times(4, async (index) => {
      const browser = newBrowser(nodes[index % 2]);
      await browser.get("/auth/login?clientID=shop");
      return browser.follow(
        browser.post(links[index % 2], { email: newEmail(), password: PASSWORD }),
      );
    });
    expect(tally(answers.map(({ status }) => status))).toEqual({ 200: 1, 403: 3 });
    expect(await node.db("accounts").pluck("permissions")).toEqual(['["*"]']);
    expect(await openSetup(node.core)).toBeUndefined();
  });

  test("outlasts a refused password, but not a day, and promotes who is signed in", async () => {
    const node = await startFoyer();
    const old = pathOf(await openSetup(node.core));
    node.clock.advance(DAY);
    const link = pathOf(await openSetup(node.core));
    const member = await signedInBrowser(node);
    expect([(await member.post(old)).status, (await member.post(`${link}x`)).status]).toEqual([
      403, 403,
    ]);
    expect(
      errorAt(await member.post(`${link}&new=1`, { email: newEmail(), password: "x" }), "password"),
    ).toBeDefined();
    expect((await member.follow(member.post(link))).text).toContain("<h1>Overview</h1>");
  });
});

describe("search", () => {
  test.each([
    ["ADA.LOVE", ["ada"]],
    ["lovelace", ["ada"]],
    ["@engines.example", ["charles", "ada"]],
    ["müll", ["jo"]],
    ["muller jo", ["jo"]],
    ["babbage engines", ["charles"]],
    ["babbage mill", []],
    ["o’neil-bab", ["charles"]],
    ["lovelace@engines.example", ["ada"]],
    ["%", []],
  ])("for %s", async (search, expected) => {
    const people = [
      { email: "ada.lovelace@engines.example" },
      { email: "charles@engines.example", name: "Charles O'Neil Babbage" },
      { email: "jo@mill.example", name: "Jörg Müller" },
    ];
    for (const person of people) {
      await createVerifiedAccount(foyer.core, OPERATOR, { ...person, permissions: [] });
    }
    const page = await (await adminBrowser(foyer)).get(
      `/admin/accounts?q=${encodeURIComponent(search)}`,
    );
    expect(listed(page).map((email) => email.split(/[.@]/)[0])).toEqual(expected);
  });

  test("follows a change of name, and takes an ID", async () => {
    const [admin, member] = [
      await adminBrowser(foyer),
      await signedInBrowser(foyer, { name: "Zacharias" }),
    ];
    await member.post("/account/profile", { name: "Zenobia", language: "en" });
    const search = async (text) => listed(await admin.get(`/admin/accounts?q=${text}`));
    expect([await search("zach"), await search("zeno"), await search(member.id)]).toEqual([
      [],
      [member.email],
      [member.email],
    ]);
  });

  test("finds a rare word beside one that thousands have, and owns up to a partial list", async () => {
    const node = await startFoyer();
    const crowd = Array.from({ length: 5001 }, (_, index) => `n${index}@crowd.example,`);
    const rare = ["late@crowd.example,Zebulon", "other@elsewhere.example,Zebulon"];
    await importInto(node.installation, ["email,name", ...crowd, ...rare].join("\n"));
    const admin = await adminBrowser(node);

    const narrow = await admin.get("/admin/accounts?q=crowd+zebu");
    expect(listed(narrow)).toEqual(["late@crowd.example"]);
    expect(narrow.text).not.toContain("some are left out");
    const broad = await admin.get("/admin/accounts?q=crowd.example");
    expect(listed(broad)).toHaveLength(50);
    expect(broad.text).toContain("some are left out");
  });

  test("pages through every account once", async () => {
    const node = await startFoyer();
    const admin = await adminBrowser(node);
    await times(60, () => node.newGuest());
    const first = await admin.get("/admin/accounts");
    const second = await admin.get(find(first, /href="([^"]+)">Older/));
    expect([listed(first).length, new Set([...listed(first), ...listed(second)]).size]).toEqual([
      50, 61,
    ]);
    expect(second.text).not.toContain("Older");
    expect(listed(await admin.get("/admin/accounts?show=privileged"))).toEqual([admin.email]);
  });
});

test("a new account without a password gets a link to choose one", async () => {
  const [admin, email] = [await adminBrowser(foyer), newEmail()];
  await admin.post("/admin/accounts/new", {
    email,
    name: "Grace",
    permissions: "a:read\r\n b:write \r\n",
  });
  expect(errorAt(await admin.post("/admin/accounts/new", { email }), "email")).toMatch(/already/);

  const [link] = (await foyer.smtp.nextMail(email, /^Your account at/)).links;
  foyer.clock.advance(2 * DAY);
  await useLink(foyer, pathOf(link), { password: PASSWORD });
  const { token } = (await foyer.signIn(email)).json;
  const id = (await checkToken(foyer, token)).accountID;
  expect((await foyer.readAccount({ id, token })).json).toMatchObject({
    name: "Grace",
    permissions: ["a:read", "b:write"],
  });
});

test("a block ends the tokens, and lifting it does not verify the address", async () => {
  const [admin, account] = [await adminBrowser(foyer), await foyer.newAccount()];
  await admin.post(`/admin/accounts/${account.id}/block`);
  expect((await foyer.signIn(account.email)).json.error).toBe("account_blocked");
  expect(listed(await admin.get("/admin/accounts?show=blocked"))).toEqual([account.email]);
  expect(alertOf(await admin.post(`/admin/accounts/${account.id}/reset`))).toMatch(/blocked/);

  await admin.post(`/admin/accounts/${account.id}/unblock`);
  expect((await checkToken(foyer, account.token)).valid).toBe(false);
  const { token } = (await foyer.signIn(account.email)).json;
  expect((await foyer.readAccount({ ...account, token })).json.state).toBe("inactive");
});

test("a lock-out shows, and is cleared", async () => {
  const [admin, account] = [await adminBrowser(foyer), await foyer.newAccount()];
  await times(3, () => foyer.signIn(account.email, "wrong"));
  expect((await foyer.signIn(account.email)).status).toBe(429);
  expect((await admin.get(`/admin/accounts/${account.id}`)).text).toContain(
    "Too many failed attempts",
  );
  await admin.post(`/admin/accounts/${account.id}/unlock`);
  expect((await foyer.signIn(account.email)).status).toBe(200);
});

test("a second factor is removed and announced, and tokens are ended", async () => {
  const [admin, account] = [await adminBrowser(foyer), await foyer.newAccount()];
  await enrolTotp(foyer, account.token);
  await admin.post(`/admin/accounts/${account.id}/remove-totp`);
  expect((await foyer.signIn(account.email)).status).toBe(200);
  await foyer.smtp.nextMail(account.email, /^Authenticator app removed/);
  await admin.post(`/admin/accounts/${account.id}/devices/sign-out`);
  expect((await checkToken(foyer, account.token)).valid).toBe(false);
});

test("no reset is sent to an account without an address", async () => {
  const [admin, person] = [await adminBrowser(foyer), newPerson()];
  await PROTOCOLS.signal.signUp(foyer, person);
  expect(alertOf(await admin.post(`/admin/accounts/${person.username}/reset`))).toMatch(
    /no email address/,
  );
});

test("handing out power takes a fresh sign-in", async () => {
  const [admin, { id }] = [await adminBrowser(foyer), await foyer.newAccount()];
  foyer.clock.advance(11 * MINUTE);
  const paths = [
    "accounts/new",
    "invites/new",
    "clients/new",
    ...["permissions", "remove-totp", "delete"].map((name) => `accounts/${id}/${name}`),
  ];
  for (const path of paths) {
    expect((await admin.post(`/admin/${path}`, { role: "*" })).location, path).toMatch(
      /^\/auth\/login/,
    );
  }
});

describe("the last administrator", () => {
  test("cannot be blocked, demoted or deleted, by the console or by themselves", async () => {
    const admin = await adminBrowser(await startFoyer());
    const paths = ["block", "permissions", "delete"].map(
      (name) => `/admin/accounts/${admin.id}/${name}`,
    );
    for (const path of [...paths, "/account/delete"]) {
      expect(alertOf(await admin.post(path)), path).toMatch(/last administrator/);
    }
  });

  test("stays when two delete themselves at once", async () => {
    const admins = await Promise.all((await parallelNodes(await startFoyer())).map(adminBrowser));
    const answers = await Promise.all(admins.map((admin) => admin.post("/account/delete")));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
  });
});

test("groups are made, filled and deleted, and show in the account resource", async () => {
  const [admin, account] = [await adminBrowser(foyer), await foyer.newAccount()];
  const create = async (name) =>
    (await admin.post("/admin/groups/new", { name })).location.split("?")[0];
  const [editors, staff] = [await create("Editors"), await create(" Staff ")];
  expect(errorAt(await admin.post("/admin/groups/new", { name: "STAFF" }), "name")).toMatch(
    /already/,
  );
  expect(errorAt(await admin.post("/admin/groups/new", { name: "a,b" }), "name")).toMatch(/comma/);
  expect(errorAt(await admin.post(`${staff}/add`, { email: "nobody" }), "email")).toMatch(
    /no account/,
  );
  const names = async () => (await foyer.readAccount(account)).json.groups.map(({ name }) => name);

  await times(2, () => admin.post(`${staff}/add`, account));
  await admin.post(`${editors}/add`, account);
  expect([await names(), listed(await admin.get(staff))]).toEqual([
    ["Editors", "Staff"],
    [account.email],
  ]);
  await admin.post(`/admin/accounts/${account.id}/groups`, { groups: staff.split("/").at(-1) });
  expect(await names()).toEqual(["Staff"]);
  await admin.post(`${staff}/delete`);
  expect(await names()).toEqual([]);
});
