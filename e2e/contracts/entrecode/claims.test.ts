import { expect, test } from "vitest";
import { createInvites } from "../../../src/core/features/administration/create-invites.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { claimsOf, newEmail, PASSWORD, pathOf } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { useFoyer } from "../../support/foyer.ts";
import { allMailTo, useLink } from "../../support/mail.ts";
import { adminBrowser, signedInBrowser } from "../../support/session.ts";
import { statementsOf } from "../../support/statements.ts";
import { newGroup } from "../../support/tasks.ts";
import { visitProvider } from "../../support/upstream.ts";

const ALL = ["groups", "permissions", "name", "username", "locale"];
const USUAL = ["aud", "email", "email_verified", "exp", "iat", "iss", "jti", "sub"];

const foyer = useFoyer({}, [
  { clientID: "all", callbackURL: CALLBACK, claims: ALL },
  { clientID: "texts", callbackURL: CALLBACK, claims: ["name", "locale"] },
]);

const added = (token) =>
  Object.fromEntries(Object.entries(claimsOf(token)).filter(([name]) => !USUAL.includes(name)));
const signIn = (clientID, { email }) =>
  foyer.postJson(`/auth/login?clientID=${clientID}`, { email, password: PASSWORD });

test("every way to get the JWT adds the client's claims", async () => {
  const [admin, ada] = [
    await adminBrowser(foyer),
    await signedInBrowser(foyer, { permissions: ["own", "both"] }),
  ];
  const groups = [await newGroup(admin, "Support"), await newGroup(admin, "Board")];
  await admin.post(`/admin/accounts/${ada.id}/groups`, { groups });
  const carried = { permissions: '["both","refunds"]' };
  await foyer.db("account_groups").where({ name: "Support" }).update(carried);
  const profile = { name: "Ada Ö", username: "ada", language: "de" };
  await foyer.db("accounts").where({ uuid: ada.id }).update(profile);

  const path = "/auth/login?clientID=all";
  const fields = { email: ada.email, password: PASSWORD };
  const tokens = {
    program: (await signIn("all", ada)).json.token,
    ownForm: (await foyer.postForm(path, fields)).sent.token,
    hosted: (await foyer.submitPage(path, fields)).sent.token,
    continued: (await ada.post(path, { continueAs: ada.id })).sent.token,
  };
  await foyer.postJson("/auth/password-reset?clientID=all", { email: ada.email });
  const reset = pathOf((await foyer.smtp.nextMail(ada.email, /Passwort/)).links[0]);
  tokens.reset = (await useLink(foyer, reset, { password: `${PASSWORD}!` })).sent.token;

  for (const [way, token] of Object.entries(tokens)) {
    expect(added(token), way).toEqual({
      groups: ["Board", "Support"],
      permissions: ["own", "both", "refunds"],
      name: "Ada Ö",
      username: "ada",
      locale: "de",
    });
  }
});

test("a new account's first token has them, without the texts that it lacks", async () => {
  const { invites } = await createInvites(foyer.core, OPERATOR, {
    count: 1,
    permissions: ["beta"],
  });
  const fields = { email: newEmail(), password: PASSWORD, invite: invites[0].code };
  const { json } = await foyer.postJson("/auth/signup?clientID=all", fields);
  expect(added(json.token)).toEqual({ groups: [], permissions: ["beta"], locale: "en" });

  const guest = await foyer.postJson("/auth/account?clientID=all", {});
  expect(added(guest.json.jwt)).toEqual({ groups: [], permissions: [], locale: "en" });

  const profile = { sub: "claims", email: newEmail(), email_verified: true, name: "Grace" };
  const { callback, cookie } = await visitProvider(foyer, "/auth/google?clientID=texts", profile);
  const { sent } = await foyer.get(callback, { cookie });
  expect(added(sent.token)).toEqual({ name: "Grace", locale: "en" });
});

test("only a client that asks for groups or permissions pays a query, and gets more", async () => {
  const person = await signedInBrowser(foyer);
  await allMailTo(foyer, person.email);
  async function measure(clientID) {
    let json;
    const statements = await statementsOf(foyer, async () => {
      ({ json } = await signIn(clientID, person));
    });
    const onGroups = statements.filter((sql) => sql.includes("group_members"));
    return [onGroups.length, Object.keys(added(json.token))];
  }
  expect(await measure("shop")).toEqual([0, []]);
  expect(await measure("texts")).toEqual([0, ["locale"]]);
  expect(await measure("all")).toEqual([1, ["groups", "permissions", "locale"]]);
});

test("a token that no browser would keep as a cookie is logged", async () => {
  const permissions = Array.from({ length: 60 }, (_, index) => `${"p".repeat(60)}${index}`);
  const { email } = await signedInBrowser(foyer, { permissions });
  await signIn("all", { email });
  expect(foyer.logLines.join()).toMatch(/Client all: a token of \d+ bytes is too long/);
});
