import { expect, test } from "vitest";
import { callerWith } from "../../support/admin.ts";
import { basic, newEmail, PASSWORD } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { adminBrowser, alertOf, errorAt, find, secretsOf } from "../../support/session.ts";

const foyer = useFoyer();

const FORM = {
  callbackURL: "https://wiki.example/in",
  tokenMethod: "query",
  strategies: ["password", "passkey"],
};

test("a client's form is saved whole, and an edit keeps its secret", async () => {
  const admin = await adminBrowser(foyer);
  await admin.post("/admin/clients/new", {
    ...FORM,
    clientID: "wiki",
    origins: "https://a.example\r\nhttps://b.example",
  });
  const [secret] = secretsOf(await admin.post("/admin/client/secret?id=wiki"));
  await admin.post("/admin/client/edit?id=wiki", {
    ...FORM,
    name: "Wiki",
    tokenLifetime: "60",
    switches: "admin",
  });

  const api = callerWith(foyer, (await foyer.signIn(admin.email)).json.token);
  expect((await api.get("/client?clientID=wiki")).json).toMatchObject({
    name: "Wiki",
    origins: [],
    tokenLifetime: 60,
    admin: true,
    config: { tokenMethod: "query", disableStrategies: ["google", "facebook"] },
  });
  const asBackend = async () =>
    (
      await foyer.postForm(
        "/getPasswordResetToken",
        { usernameOrEmail: "nobody" },
        basic("wiki", secret),
      )
    ).status;
  expect(await asBackend()).toBe(200);
  await admin.post("/admin/client/remove-secret?id=wiki");
  expect(await asBackend()).toBe(401);
});

test.each([
  ["clientID", "has spaces", /letters, digits/],
  ["clientID", "shop", /already/],
  ["callbackURL", "javascript:alert(1)", /http or https/],
  ["origins", "https://a.example/path", /without a path/],
  ["tokenLifetime", "a month", /number of seconds/],
  ["tokenMethod", [], /one of query/],
])(
  "a client with a wrong %s comes back with a message beside it",
  async (field, value, message) => {
    const page = await (await adminBrowser(foyer)).post("/admin/clients/new", {
      ...FORM,
      clientID: "ok",
      name: "Kept",
      [field]: value,
    });
    expect(errorAt(page, field)).toMatch(message);
    expect(page.text).toContain('value="Kept"');
  },
);

test("a client of the file cannot be changed", async () => {
  const admin = await adminBrowser(foyer);
  for (const name of ["edit", "secret", "delete"]) {
    expect(alertOf(await admin.post(`/admin/client/${name}?id=shop`, FORM))).toMatch(
      /clients file/,
    );
  }
});

test("a client's snippet verifies its tokens, and no other client's", async () => {
  const page = await (await adminBrowser(foyer)).get("/admin/client?id=shop");
  const [, ...statements] = find(page, /data-snippet="verification">([^<]+)/).split("\n");
  const jose = await import("jose");
  const AsyncFunction = (async () => undefined).constructor;
  const verify = new AsyncFunction(
    "{ createRemoteJWKSet, jwtVerify }",
    "token",
    `${statements.join("\n")} return payload`,
  );

  const link = find(page, /data-snippet="link">([^<]+)/)
    .split('"')[1]
    .replace(foyer.url, "");
  const account = await foyer.newAccount();
  const { sent } = await foyer.submitPage(link, account);
  expect((await verify(jose, sent.token)).sub).toBe(account.id);
  await expect(verify(jose, account.token)).rejects.toThrow(/aud/);
});

test("invites are made, mailed, listed and withdrawn", async () => {
  const [admin, email] = [await adminBrowser(foyer), newEmail()];
  expect(errorAt(await admin.post("/admin/invites/new", { count: "1001" }), "count")).toBeDefined();
  const fields = {
    count: "2",
    short: "yes",
    days: "7",
    email,
    clientID: "shop",
    permissions: "beta",
  };
  const page = await admin.follow(admin.post("/admin/invites/new", fields));
  const [kept, withdrawn] = [...page.text.matchAll(/<code>(\w{10})</g)].map(([, code]) => code);
  expect((await foyer.smtp.nextMail(email)).text).toContain(kept);

  await admin.post(`/admin/invites/withdraw?invite=${withdrawn}`);
  const signUp = (invite) =>
    foyer.postJson("/auth/signup?clientID=shop", { email, password: PASSWORD, invite });
  expect([(await signUp(withdrawn)).status, (await signUp(kept)).status]).toEqual([403, 200]);
  expect((await admin.get("/admin/invites")).text).toContain("No open invites");
});

test("a client's form shows all its mistakes at once", async () => {
  const wrong = { clientID: "has spaces", callbackURL: "wiki.example", tokenLifetime: "0" };
  const page = await (await adminBrowser(foyer)).post("/admin/clients/new", { ...FORM, ...wrong });
  expect(Object.keys(wrong).map((field) => errorAt(page, field))).toEqual([
    expect.stringContaining("letters, digits"),
    expect.stringContaining("http or https"),
    expect.stringContaining("number of seconds"),
  ]);
});
