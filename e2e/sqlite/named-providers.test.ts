import { randomUUID } from "node:crypto";
import { afterEach, describe, expect, test } from "vitest";
import { PERSONAL_TENANT } from "../../src/platform/settings/microsoft-settings.ts";
import { apiAt, newEmail, pathOf } from "../support/api.ts";
import { addNode, useFoyer } from "../support/foyer.ts";
import { A_JWT, expectCallback } from "../support/problems.ts";
import { alertOf, newBrowser, signedInBrowser } from "../support/session.ts";
import { KINDS, startEveryKind } from "../support/stand-ins/all.ts";
import { appleUser, newApplePem, postedBy } from "../support/stand-ins/apple.ts";
import { gitHubUser } from "../support/stand-ins/github.ts";
import { microsoftUser, TENANT } from "../support/stand-ins/microsoft.ts";
import { accountIn, comeBack, setOut, signInAt } from "../support/stand-ins/visit.ts";
import { cookiesOf } from "../support/upstream.ts";

const { github, microsoft, apple, env } = await startEveryKind();
const foyer = useFoyer(env);

afterEach(() => {
  for (const provider of [github, microsoft, apple]) {
    provider.reset();
  }
});

const accountAt = (name, profile, node = foyer) => accountIn(node, signInAt(node, name, profile));

async function expectFailure(name, profile, cause, node = foyer) {
  expectCallback(await signInAt(node, name, profile), { error: "auth_error" });
  expect(node.logLines.findLast((line) => line.includes(`with ${name} failed`))).toContain(cause);
}

/** Whether the identity gets into an account that was made with its address. */
async function joins(name, profileWith, domain, node = foyer) {
  const { id, email } = await foyer.newAccount({ email: `${randomUUID()}@${domain}` });
  const answer = await signInAt(node, name, profileWith(email));
  if (answer.sent.error === "email_unavailable") {
    return false;
  }
  return (await accountIn(node, answer)).accountID === id;
}

test("each button has its provider's wording and logo", async () => {
  const { text } = await foyer.get("/auth/login?clientID=shop");
  expect(text.match(/(?:Continue|Sign in) with [A-Z]\w+/g)).toEqual([
    "Continue with Corp",
    "Continue with Google",
    "Continue with Apple",
    "Continue with Facebook",
    "Continue with GitHub",
    "Sign in with Microsoft",
  ]);
  const logos = text.match(/\/assets\/(?:github|microsoft|apple)\.svg[^"]*/g);
  const types = await Promise.all(logos.map(async (path) => (await foyer.get(path)).type));
  expect(types).toEqual(Array(3).fill("image/svg+xml"));
});

test.each([
  ["github", "GitHub"],
  ["microsoft", "Microsoft"],
  ["apple", "Apple"],
  ["corp", "Corp"],
])("%s: cancelling says so, and the account page connects and disconnects", async (name, label) => {
  const visitor = newBrowser(foyer);
  const page = await comeBack(foyer, visitor, visitor.get(`/auth/${name}?clientID=shop&hosted=1`));
  expect(alertOf(page)).toBe(`The sign-in with ${label} was cancelled.`);

  const [owner, profile] = [await signedInBrowser(foyer), KINDS[name].newUser()];
  const departure = owner.post(`/auth/${name}?clientID=foyer:self&connect=1`);
  expect((await comeBack(foyer, owner, departure, profile)).text).toContain(`${name}/disconnect`);
  expect(await accountAt(name, profile)).toMatchObject({
    accountID: owner.id,
    openID: [{ sub: KINDS[name].subjectOf(profile), iss: expect.stringMatching(/^http/) }],
  });
  await owner.post(`/account/${name}/disconnect`);
  expect((await accountAt(name, profile)).accountID).not.toBe(owner.id);
});

describe("GitHub", () => {
  const listed = (email, more) => ({ email, primary: false, verified: true, ...more });

  test("an account follows the number, whoever has the login name", async () => {
    const user = gitHubUser({ login: "ada", name: null });
    const first = await accountAt("github", user);
    expect(first).toMatchObject({ name: "ada", email: user.emails[0].email, emailVerified: true });
    const renamed = gitHubUser({ id: user.id, login: "countess" });
    expect((await accountAt("github", renamed)).accountID).toBe(first.accountID);
    expect((await accountAt("github", gitHubUser({ login: "ada" }))).accountID).not.toBe(
      first.accountID,
    );
  });

  test("a verified address goes before a primary one, and noreply is none", async () => {
    const [primary, other] = [newEmail(), newEmail()];
    const noreply = listed("1+ada@users.noreply.github.com");
    const emails = [noreply, listed(primary, { primary: true, verified: false })];
    expect(
      await accountAt("github", gitHubUser({ emails: [...emails, listed(other)] })),
    ).toMatchObject({ email: other, emailVerified: true });
    expect(await accountAt("github", gitHubUser({ emails }))).toMatchObject({
      email: primary,
      emailVerified: false,
    });
  });

  test("without leave to read the addresses, the visitor is asked for one", async () => {
    const { location } = await signInAt(foyer, "github", gitHubUser({ emails: undefined }));
    expect(location).toContain("/auth/github/finish");
  });

  test("its address never joins an account", async () => {
    expect(await joins("github", (email) => gitHubUser({ email }), "example.com")).toBe(false);
  });

  test("an error that comes with 200 is named in the log", async () => {
    const node = await addNode(foyer, { FOYER_GITHUB_CLIENT_SECRET: "mistyped" });
    await expectFailure("github", gitHubUser(), "incorrect_client_credentials", node);
    expect(node.logLines.join("")).not.toContain("mistyped");
  });

  test("a fault of its API is not read as no address", async () => {
    github.overrides["/user/emails"] = (response) => response.writeHead(502).end();
    await expectFailure("github", gitHubUser(), "status 502");
  });

  test("its callback may lack iss, and may not have another's", async () => {
    const back = async (iss) => {
      const { callback, cookie } = await setOut(foyer, "github", gitHubUser());
      return foyer.get(callback.replace(/&iss=[^&]+/, iss), { cookie });
    };
    expectCallback(await back(""), { token: A_JWT });
    expectCallback(await back("&iss=https://other.example"), { error: "auth_error" });
  });

  test.each([
    ["off", 200],
    ["on", 302],
  ])("its account picker, with FOYER_STRICT=%s", async (FOYER_STRICT, status) => {
    const [node, user] = [await addNode(foyer, { FOYER_STRICT }), gitHubUser()];
    await accountAt("github", user);
    const browser = newBrowser(node);
    const departure = await browser.get("/auth/github?clientID=foyer:self&hosted=1");
    expect(departure.sent.prompt).toBe("select_account");
    await comeBack(node, browser, departure, user);
    const sensitive = await browser.get("/account/delete");
    expect(sensitive.status).toBe(status);
    const { text } = await browser.follow(sensitive);
    expect(text.includes("GitHub does not ask you again")).toBe(FOYER_STRICT === "on");
  });
});

describe("Microsoft", () => {
  const ownTenant = (more) => addNode(foyer, { ...microsoft.envFor("contoso.example"), ...more });

  test("an account follows tenant and object, whatever sub says", async () => {
    const user = microsoftUser();
    const { accountID, openID } = await accountAt("microsoft", user);
    expect(openID[0].iss).toBe(`https://login.microsoftonline.com/${TENANT}/v2.0`);
    expect((await accountAt("microsoft", user)).accountID).toBe(accountID);
    const elsewhere = microsoftUser({ oid: user.oid, tid: randomUUID(), email: newEmail() });
    expect((await accountAt("microsoft", elsewhere)).accountID).not.toBe(accountID);
  });

  test("the issuer has to hold the token's own tenant", async () => {
    microsoft.forged = { tid: randomUUID() };
    await expectFailure("microsoft", microsoftUser(), "(issuer) claim");
  });

  test("its callback may name the tenant's issuer", async () => {
    const { callback, cookie } = await setOut(foyer, "microsoft", microsoftUser());
    const path = `${callback}&iss=${microsoft.url}/${TENANT}/v2.0`;
    expectCallback(await foyer.get(path, { cookie }), { token: A_JWT });
  });

  test("one tenant admits no other, and organizations no personal account", async () => {
    const stranger = microsoftUser({ tid: randomUUID() });
    await expectFailure("microsoft", stranger, "(issuer) claim", await ownTenant());
    const work = await addNode(foyer, microsoft.envFor("organizations"));
    await expectFailure("microsoft", microsoftUser({ tid: PERSONAL_TENANT }), "personal", work);
    expectCallback(await signInAt(work, "microsoft", stranger), { token: A_JWT });
  });

  test("email is verified only with xms_edov, and joins only in the tenant's domains", async () => {
    const verified = async (more) =>
      (await accountAt("microsoft", microsoftUser(more))).emailVerified;
    expect(await verified({ email_verified: true })).toBe(false);
    expect(await verified({ xms_edov: "1" })).toBe(true);

    const node = await ownTenant({ FOYER_MICROSOFT_DOMAINS: "contoso.example" });
    const owned = (email) => microsoftUser({ email, xms_edov: true });
    const claimed = (email) => microsoftUser({ email });
    expect(await joins("microsoft", owned, "contoso.example")).toBe(false);
    expect(await joins("microsoft", claimed, "contoso.example", node)).toBe(false);
    expect(await joins("microsoft", owned, "example.com", node)).toBe(false);
    expect(await joins("microsoft", owned, "contoso.example", node)).toBe(true);
  });

  test("above 200 groups the memberships stay, and with none they go", async () => {
    const node = await ownTenant({ FOYER_MICROSOFT_GROUPS_CLAIM: "groups" });
    const user = microsoftUser();
    const groupsWith = async (groups) =>
      (await accountAt("microsoft", { ...user, groups }, node)).groups.map(({ name }) => name);
    expect(await groupsWith(["sales"])).toEqual(["sales"]);
    expect(await groupsWith(Array.from({ length: 201 }, (_, index) => `${index}`))).toEqual([
      "sales",
    ]);
    expect(node.logLines.join("")).toContain("microsoft left them out as too many");
    expect(await groupsWith([])).toEqual([]);
  });
});

describe("Apple", () => {
  async function post(profile) {
    const departure = await foyer.get("/auth/apple?clientID=shop");
    const page = await apiAt("").postForm(departure.location, { profile: JSON.stringify(profile) });
    const { action, fields } = postedBy(page);
    const answer = await foyer.postForm(pathOf(action), fields);
    return { departure, fields, answer, cookie: cookiesOf(departure) };
  }

  test("its POST leads to a GET that shows neither name nor code, and needs the cookie", async () => {
    const { departure, fields, answer, cookie } = await post(appleUser());
    expect(departure.location).toContain("scope=name%20email");
    expect(answer).toMatchObject({ status: 303, cookies: [] });
    expect(Object.keys(answer.sent)).toEqual(["state", "answer"]);
    expect(answer.location).not.toMatch(new RegExp(`Lovelace|${fields.code}`));

    const callback = pathOf(answer.location);
    expectCallback(await foyer.get(callback), { error: "session_not_found" });
    expectCallback(await foyer.get(callback, { cookie }), { token: A_JWT });
  });

  test("an answer or a code from another sign-in is refused", async () => {
    const [own, second, other] = await Promise.all([1, 2, 3].map(() => post(appleUser())));
    const swapped = `/auth/apple/callback?state=${own.fields.state}&answer=${other.answer.sent.answer}`;
    expectCallback(await foyer.get(swapped, { cookie: own.cookie }), { error: "auth_error" });

    const fields = { state: second.fields.state, code: other.fields.code };
    const { location } = await foyer.postForm("/auth/apple/callback", fields);
    expectCallback(await foyer.get(pathOf(location), { cookie: second.cookie }), {
      error: "auth_error",
    });
  });

  test.each([{}, { state: "x", user: "{" }, { state: "x".repeat(9000), user: "null" }])(
    "a POST that is no answer leads to a page",
    async (fields) => {
      const { location } = await foyer.postForm("/auth/apple/callback", fields);
      expect((await foyer.get(pathOf(location))).text).toContain("session_not_found");
    },
  );

  test("the name comes once, and stays", async () => {
    const user = appleUser();
    const first = await accountAt("apple", user);
    expect(first.name).toBe("Ada Lovelace");
    expect(await accountAt("apple", user)).toEqual(first);
  });

  test.each([
    ["true", true],
    [true, true],
    ["false", false],
    [false, false],
  ])("email_verified may be %j", async (email_verified, expected) => {
    expect((await accountAt("apple", appleUser({ email_verified }))).emailVerified).toBe(expected);
    const profileWith = (email) => appleUser({ email, email_verified });
    expect(await joins("apple", profileWith, "icloud.com")).toBe(expected);
  });

  test("an address that Apple does not run joins no account", async () => {
    expect(await joins("apple", (email) => appleUser({ email }), "noticloud.com")).toBe(false);
  });

  test("a secret signed with another key is named in the log", async () => {
    const node = await addNode(foyer, { FOYER_APPLE_PRIVATE_KEY: newApplePem() });
    await expectFailure("apple", appleUser(), "invalid_client", node);
  });
});
