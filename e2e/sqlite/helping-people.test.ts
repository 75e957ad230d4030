import { beforeAll, expect, test } from "vitest";
import { setMemberProviders } from "../../src/core/services/groups/member-store.ts";
import { MINUTE } from "../../src/platform/clock.ts";
import { newEmail, pathOf } from "../support/api.ts";
import { runCommand } from "../support/command.ts";
import { useFoyer } from "../support/foyer.ts";
import { addPasskey, browserWithRole, groupOf, stored } from "../support/roles.ts";
import { errorAt, eventsOf, signedInBrowser } from "../support/session.ts";
import { sendForm, valuesOn } from "../support/tasks.ts";

const foyer = useFoyer({ FOYER_URL: "https://id.example.com" });

let admin;

beforeAll(async () => {
  admin = await browserWithRole(foyer, "administrator");
});

const at = ({ id }, task = "") => `/admin/accounts/${id}${task && `/${task}`}`;
const edit = ({ id }, body) => admin.api.put(`/account/profile?accountID=${id}`, body);
const lastEvent = async ({ id }) => (await eventsOf(foyer, id)).at(-1);

test("a new address holds at once, ends the links to the old one, and tells that", async () => {
  const [person, email] = [await signedInBrowser(foyer), newEmail()];
  await admin.post(at(person, "reset"));
  const [reset] = (await foyer.smtp.nextMail(person.email, /^Reset/)).links;
  const wanted = newEmail();
  await person.post("/account/email", { email: wanted });
  const [confirm] = (await foyer.smtp.nextMail(wanted)).links;

  await sendForm(admin, await admin.get(at(person, "email")), { email });
  expect(await stored(foyer, person)).toMatchObject({ email, emailProof: "none" });
  expect(await lastEvent(person)).toMatchObject({
    kind: "email_changed",
    actor_id: (await stored(foyer, admin)).id,
  });
  await foyer.smtp.nextMail(email, /^Confirm/);
  await expect
    .poll(() =>
      foyer.smtp.received.some(
        ({ recipients, text }) =>
          recipients.includes(person.email) && /An administrator/.test(text),
      ),
    )
    .toBe(true);
  for (const link of [reset, confirm]) {
    expect((await person.get(pathOf(link))).status).toBeGreaterThanOrEqual(400);
  }
});

test("a refused edit is told at its field, keeps what was typed, and changes nothing", async () => {
  const person = await signedInBrowser(foyer, { username: "kept" });
  const other = await signedInBrowser(foyer, { username: "Taken" });
  const wrong = [
    ["email", other.email.toUpperCase()],
    ["email", "no address"],
    ["email", ""],
    ["username", "taken"],
    ["username", "a@b"],
    ["name", "x".repeat(201)],
  ];
  for (const [field, value] of wrong) {
    const page = await sendForm(admin, await admin.get(at(person, field)), { [field]: value });
    expect([field, page.status, valuesOn(page)[field]]).toEqual([field, 400, value]);
    expect(errorAt(page, field)).toBeDefined();
    const body = { name: "New", username: "free", email: newEmail(), [field]: value };
    expect((await edit(person, body)).status).toBeGreaterThanOrEqual(400);
  }
  expect(await stored(foyer, person)).toMatchObject({
    email: person.email,
    username: "kept",
    name: null,
  });
});

test("of two who want one address and one username, one gets both", async () => {
  const people = [await foyer.newAccount(), await foyer.newAccount()];
  const body = { email: newEmail(), username: "wanted" };
  const answers = await Promise.all(people.map((person) => edit(person, body)));
  expect(answers.map(({ json }) => json.code ?? json.username).sort()).toEqual([1351, "wanted"]);
});

test("a username is changed or removed, and its owner is told", async () => {
  const person = await signedInBrowser(foyer, { username: "before", name: "Ada" });
  expect((await edit(person, { username: "after" })).json).toMatchObject({
    username: "after",
    name: "Ada",
  });
  expect((await foyer.smtp.nextMail(person.email)).text).toContain("An administrator");
  expect((await foyer.signIn("after")).status).toBe(200);
  expect((await edit(person, { username: null, name: null })).json).toMatchObject({
    username: null,
    name: null,
  });
});

test("an address is marked as verified once, and never one that the form did not show", async () => {
  const person = await foyer.newAccount();
  const form = await admin.get(at(person, "verify"));
  await edit(person, { email: newEmail() });
  expect((await sendForm(admin, form)).status).toBeGreaterThanOrEqual(400);
  expect((await stored(foyer, person)).emailProof).toBe("none");

  await sendForm(admin, await admin.get(at(person, "verify")));
  expect(await stored(foyer, person)).toMatchObject({ emailProof: "mailbox", state: "active" });
  await edit(person, { emailVerified: true });
  const kinds = (await eventsOf(foyer, person.id)).map(({ kind }) => kind);
  expect(kinds.filter((kind) => kind === "email_verified")).toHaveLength(1);

  const blocked = await foyer.newAccount();
  await admin.post(at(blocked, "block"));
  const respelled = { email: blocked.email.replace("user", "User"), emailVerified: true };
  expect((await edit(blocked, respelled)).json).toMatchObject({ ...respelled, state: "blocked" });
  expect((await edit(await foyer.newGuest(), { emailVerified: true })).json.detail).toMatch(
    /no email/,
  );
});

test("one passkey is removed, and only from its own account", async () => {
  const [person, other] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
  const [lost, old] = [
    await addPasskey(foyer, person, "Lost"),
    await addPasskey(foyer, person, "Old"),
  ];
  await addPasskey(foyer, person, "Kept");
  const path = ({ id }) => `/account/passkeys?accountID=${id}`;
  expect((await admin.post(at(other, `passkeys/${lost}/remove`))).status).toBe(404);
  expect((await admin.api.delete(`${path(other)}&passkeyID=${old}`)).status).toBe(404);

  await admin.post(at(person, `passkeys/${lost}/remove`));
  expect(await lastEvent(person)).toMatchObject({ kind: "passkey_removed", detail: "Lost" });
  expect((await admin.api.delete(`${path(person)}&passkeyID=${old}`)).status).toBe(204);
  const { _embedded } = (await admin.api.get(path(person))).json;
  expect(_embedded["ec:account/passkey"].map(({ name }) => name)).toEqual(["Kept"]);
});

test("an export is the owner's own download, and is logged", async () => {
  const person = await signedInBrowser(foyer, { name: "Ada" });
  const { events: _, ...own } = (await person.post("/account/download")).json;
  const file = await admin.post(at(person, "export"));
  expect(file.headers.get("content-disposition")).toContain(`account-${person.id}.json`);
  for (const { events, ...data } of [
    file.json,
    (await admin.api.post(`/account/export?accountID=${person.id}`)).json,
  ]) {
    expect(data).toEqual(own);
    expect(events[0]).toMatchObject({ kind: "data_downloaded", ipAddress: null });
  }
});

test("the page marks a group that a provider gave", async () => {
  const person = await signedInBrowser(foyer);
  const group = await groupOf(foyer, "Lab", [person]);
  expect((await admin.get(at(person))).text).not.toContain("From Google");
  const { id } = await stored(foyer, person);
  await foyer.db.transaction((trx) => setMemberProviders(trx, id, [group.id], ["google"]));
  expect((await admin.get(at(person))).text).toContain("From Google");
});

test("the commands do the same", async () => {
  const [person, email] = [await signedInBrowser(foyer), newEmail()];
  await addPasskey(foyer, person, "Lost");
  const run = (...words) =>
    runCommand(foyer.installation, ["user", words[0], person.id, ...words.slice(1)]);
  await run("edit", "--email", email, "--username", "cli", "--name", "Ada");
  await run("verify");
  await run("role", "auditor");
  expect((await run("remove-passkey", "Other")).stderr).toContain('the account has "Lost"');
  await run("remove-passkey", "Lost");
  expect(JSON.parse((await run("export")).stdout)).toMatchObject({
    ...{ email, username: "cli", name: "Ada" },
    ...{ emailVerified: true, adminRole: "auditor", passkeys: [] },
  });
});

test("all but the name take a fresh sign-in", async () => {
  const person = await signedInBrowser(foyer);
  const passkey = await addPasskey(foyer, person, "Key");
  foyer.clock.advance(11 * MINUTE);
  for (const task of [
    "email",
    "verify",
    "username",
    "role",
    "export",
    `passkeys/${passkey}/remove`,
  ]) {
    expect((await admin.post(at(person, task))).location, task).toMatch(/^\/auth\/login/);
  }
  expect((await admin.get(at(person, "name"))).status).toBe(200);
});
