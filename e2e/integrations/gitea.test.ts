import { beforeAll, expect, test } from "vitest";
import { parseEmailAddress } from "../../src/core/model/email-address.ts";
import { randomSecret } from "../../src/platform/secrets.ts";
import { bearer, newEmail, PASSWORD, pathOf } from "../support/api.ts";
import { addNode, useFoyer } from "../support/foyer.ts";
import { freePort } from "../support/machine.ts";
import { appRecipe } from "../support/recipes.ts";
import { find, headingOf } from "../support/session.ts";
import { CARETAKER, startGitea } from "./gitea.ts";
import { browserAt, newPerson } from "./visitor.ts";

const SECRETS = { GITEA_SECRET: randomSecret() };
const GITEA = `http://127.0.0.1:${await freePort()}`;
const SIGN_IN = `${GITEA}/user/oauth2/Foyer`;
const [DEVELOPERS, ADMINS] = [["Developers"], ["Git admins"]];

const { json } = appRecipe("Gitea", { "https://git.example.com": GITEA });
const foyer = useFoyer(SECRETS, [JSON.parse(json)]);
let gitea;

beforeAll(async () => {
  gitea = await startGitea(
    GITEA,
    appRecipe("Gitea", { "https://id.example.com": foyer.url }),
    SECRETS,
  );
  return gitea.stop;
});

const csrfOf = (page) => find(page, /csrfToken: '([^']+)'/);

/** The step of the recipe that Gitea's command has no option for. */
beforeAll(async () => {
  const browser = browserAt(GITEA);
  await browser.open(`${GITEA}/user/login`, CARETAKER);
  const page = await browser.open(`${GITEA}/-/admin/auths/1`);
  const inputs = page.text.matchAll(/name="(\w+)" value="([^"]*)"/g);
  const filled = Object.fromEntries([...inputs].map(([, name, value]) => [name, value]));
  await browser.open(page.address, { ...filled, is_active: "on", is_sync_enabled: "on" });
});

async function signedIn(person) {
  const browser = browserAt(GITEA, foyer.url);
  return { ...browser, page: await browser.signIn(SIGN_IN, person) };
}

/** As whom the browser can work. A user who is shut out gets another page in place of this form. */
const nameAt = async ({ open }) =>
  find(await open(`${GITEA}/user/settings`), /id="username" name="name" value="([^"]+)/);
const isAdmin = async ({ open }) =>
  (await open(`${GITEA}/-/admin/users`)).text.includes("User Account Management");
const userOf = async ({ id }) =>
  (await gitea.admin("/users")).json.find(({ login_name }) => login_name === id);

/** What Gitea's schedule does once the person's access token has had its hour. */
async function syncAnHourLater({ id }) {
  gitea.expireTokenOf(id);
  await gitea.admin("/cron/sync_external_users", "POST");
}

test("an account with only an address goes by its ID, also after the address has changed", async () => {
  const person = await newPerson(foyer, { groups: DEVELOPERS, name: "Zoë Example" });
  expect(await nameAt(await signedIn(person))).toBe(person.id);
  const user = await userOf(person);
  expect(user).toMatchObject({ email: person.email, full_name: "Zoë Example", is_admin: false });

  const email = newEmail();
  await person.change({ email: parseEmailAddress(email) });
  expect(await nameAt(await signedIn({ email }))).toBe(person.id);
  expect((await userOf(person)).id).toBe(user.id);
});

test.each(["Ada.L_1-x", "a".repeat(40)])("the username %s is the name", async (username) => {
  const person = await newPerson(foyer, { groups: DEVELOPERS, username });
  expect(await nameAt(await signedIn(person))).toBe(username);
});

test.each(["李雷", "zoë", "a+b", "a..b", "_a", "a".repeat(41)])(
  "the username %s, which Gitea would refuse or respell, gives way to the ID",
  async (username) => {
    const person = await newPerson(foyer, { groups: DEVELOPERS, username });
    expect(await nameAt(await signedIn(person))).toBe(person.id);
  },
);

test("a username that someone has given up does not open their user", async () => {
  const first = await newPerson(foyer, { groups: ADMINS, username: "grace" });
  await signedIn(first);
  await first.change({ username: null });
  const second = await signedIn(await newPerson(foyer, { groups: DEVELOPERS, username: "grace" }));
  expect([second.page.path, await nameAt(second)]).toEqual(["/user/link_account", undefined]);
  expect(await nameAt(await signedIn(first))).toBe("grace");
});

test("an account without an address is asked for one", async () => {
  const person = await newPerson(foyer, { groups: DEVELOPERS, username: "nomail" });
  await person.change({ email: null });
  const { page, open } = await signedIn({ email: "nomail" });
  expect(page.path).toBe("/user/link_account");
  const fields = { _csrf: csrfOf(page), user_name: "nomail", email: newEmail() };
  await open(`${GITEA}/user/link_account_signup`, fields);
  expect(await nameAt({ open })).toBe("nomail");
});

test("the group makes an administrator, until the first sign-in after leaving it", async () => {
  const person = await newPerson(foyer, { groups: ADMINS });
  const browser = await signedIn(person);
  expect(await isAdmin(browser)).toBe(true);

  await person.setGroups(DEVELOPERS);
  await syncAnHourLater(person);
  expect(await isAdmin(browser)).toBe(true);
  expect([await isAdmin(await signedIn(person)), await isAdmin(browser)]).toEqual([false, false]);
});

test("an account in neither group is refused at Foyer, and gets no user", async () => {
  const person = await newPerson(foyer, { groups: [] });
  const { page } = await signedIn(person);
  expect([page.origin, page.status, headingOf(page)]).toEqual([
    foyer.url,
    403,
    "No access to Gitea",
  ]);
  expect(await userOf(person)).toBeUndefined();
});

test("nobody can register past Foyer", async () => {
  const fields = { user_name: "stranger", email: newEmail(), password: PASSWORD, retype: PASSWORD };
  expect((await gitea.postForm("/user/sign_up", fields)).status).toBe(403);
});

test("signing out of Gitea leaves Foyer's session, and signing out of Foyer deactivates", async () => {
  const person = await newPerson(foyer, { groups: DEVELOPERS });
  const browser = await signedIn(person);
  await browser.open(`${GITEA}/user/logout`, { _csrf: csrfOf(browser.page) });
  expect(await nameAt(browser)).toBeUndefined();
  await browser.open(SIGN_IN);
  expect(await nameAt(browser)).toBe(person.id);

  await browser.confirmLogout(await browser.open(`${foyer.url}/oidc/logout`));
  await syncAnHourLater(person);
  expect([await nameAt(browser), (await userOf(person)).active]).toEqual([undefined, false]);
  expect(await nameAt(await signedIn(person))).toBe(person.id);
});

test("a blocked administrator is shut out by the synchronization, tokens and all", async () => {
  const [person, colleague] = [
    await newPerson(foyer, { groups: ADMINS }),
    await newPerson(foyer, { groups: ADMINS }),
  ];
  const [browser, colleagues] = [await signedIn(person), await signedIn(colleague)];
  const { stdout } = await gitea.shell(
    `gitea admin user generate-access-token --raw --username ${person.id} --scopes all`,
  );
  const apiStatus = async () =>
    (await gitea.get("/api/v1/admin/users", bearer(stdout.trim()))).status;
  // Each refresh gives Gitea a new refresh token, which it has to keep.
  await syncAnHourLater(colleague);

  await person.setState("blocked");
  await gitea.admin("/cron/sync_external_users", "POST");
  expect([await isAdmin(browser), await apiStatus()], "within the hour").toEqual([true, 200]);

  await syncAnHourLater(person);
  await syncAnHourLater(colleague);
  expect([await isAdmin(browser), await apiStatus()]).toEqual([false, 403]);
  expect(await nameAt(await signedIn(person))).toBeUndefined();
  expect(await isAdmin(colleagues)).toBe(true);
  expect((await gitea.admin("/cron")).json).toContainEqual(
    expect.objectContaining({ name: "sync_external_users", schedule: "@every 5m" }),
  );
});

test("Disable Sign-In shuts an administrator out at once", async () => {
  const person = await newPerson(foyer, { groups: ADMINS });
  const browser = await signedIn(person);
  const { source_id } = await userOf(person);
  await gitea.admin(`/users/${person.id}`, "PATCH", {
    source_id,
    login_name: person.id,
    prohibit_login: true,
  });
  expect([await isAdmin(browser), await nameAt(browser)]).toEqual([false, undefined]);
});

// If this fails, Gitea has learnt PKCE, and the recipe can drop its warning.
test("strict mode refuses Gitea's request, which has no PKCE", async () => {
  const strict = await addNode(foyer, { FOYER_STRICT: "on" });
  const { sent } = await strict.get(pathOf((await gitea.get(pathOf(SIGN_IN))).location));
  expect(sent).toMatchObject({
    error: "invalid_request",
    error_description: expect.stringContaining("PKCE"),
  });
});
