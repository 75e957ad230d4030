import { randomUUID } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { findAccountByUuid } from "../../../src/core/services/accounts/store.ts";
import { findRoles } from "../../../src/core/services/groups/member-store.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { pathOf, tally, times } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { expectProblem } from "../../support/problems.ts";
import { adminBrowser, errorAt } from "../../support/session.ts";
import { sendForm } from "../../support/tasks.ts";

const foyer = useFoyer();
let admin;
beforeAll(async () => {
  admin = await newAdmin(foyer);
});

const newName = () => `group-${randomUUID()}`;
const members = (...accounts) => ({
  _embedded: { "ec:account": accounts.map(({ id }) => ({ accountID: id })) },
});
const membersOf = (group) => group._embedded["ec:account"].map(({ accountID }) => accountID);

async function newGroup(fields) {
  const made = await admin.post("/group", { name: newName(), ...fields });
  expect(made.status, made.text).toBe(201);
  return { ...made.json, path: pathOf(made.location) };
}

async function permissionsOf({ id }) {
  return (await findRoles(foyer.db, await findAccountByUuid(foyer.db, id))).permissions;
}

test("a member has a group's permissions, which never become the account's own", async () => {
  const user = await foyer.newAccount();
  const at = `/account?accountID=${user.id}`;
  const group = await newGroup({
    permissions: ["refunds", "refunds"],
    _embedded: { "ec:account": [{ email: user.email }] },
  });
  expect(group).toMatchObject({ permissions: ["refunds"], nativePermissions: ["refunds"] });
  await admin.put(at, { permissions: ["own"] });
  const saved = await admin.put(at, (await admin.get(at)).json);
  expect(saved.json).toMatchObject({ permissions: ["own"], nativePermissions: ["own"] });
  expect(await permissionsOf(user)).toEqual(["own", "refunds"]);

  await admin.put(group.path, { ...group, nativePermissions: ["reports"] });
  expect(await permissionsOf(user)).toEqual(["own", "reports"]);
  const events = await foyer.db("audit_events").where({ kind: "group_permissions_changed" });
  expect(events.map(({ detail }) => detail)).toContain(`${group.name}: reports`);

  expect((await admin.delete(group.path)).status).toBe(204);
  expect(await permissionsOf(user)).toEqual(["own"]);
  expectProblem(await admin.get(group.path), 404, 1102);
  expectProblem(await admin.put(group.path, {}), 404, 1102);
});

test("a refused change names its cause, and changes nothing", async () => {
  const [group, other, guest] = [await newGroup(), await newGroup(), await foyer.newGuest()];
  for (const [fields, status, cause] of [
    [{ permissions: ["a", "*"] }, 400, "cannot have the permission *"],
    [{ permissions: ["a".repeat(201)] }, 400, "at most 200 characters"],
    [{ permissions: Array.from({ length: 201 }, (_, n) => `${n}`) }, 400, "at most 200 items"],
    [{ name: "a,b" }, 400, "no comma"],
    [{ name: other.name.toUpperCase() }, 409, "with this name already exists"],
    [members(guest, { id: "nobody@example.com" }), 400, "nobody@example.com"],
    [members(...Array(101).fill(guest)), 409, "one by one"],
  ]) {
    const body = { name: newName(), permissions: ["a"], ...members(guest), ...fields };
    for (const answer of [await admin.put(group.path, body), await admin.post("/groups", body)]) {
      expectProblem(answer, status, 1211);
      expect(answer.json.detail).toContain(cause);
    }
  }
  expect(group).toMatchObject((await admin.get(group.path)).json);
  expect(await permissionsOf(guest)).toEqual([]);

  const own = callerWith(foyer, guest.token);
  expectProblem(await own.get("/groups"), 401, 1410);
  expectProblem(await own.put(group.path, members(guest)), 401, 1410);
  expectProblem(
    await own.put(`/group/member?groupID=${group.groupID}&accountID=${guest.id}`),
    401,
    1410,
  );
});

test("a group that a client admits is renamed only once the client has the new name", async () => {
  const [group, name, clientID] = [await newGroup(), newName(), newName()];
  await admin.post("/client", { clientID, allowedGroups: [group.name] });
  expect((await admin.put(group.path, { name })).json.detail).toContain(clientID);
  await admin.put(`/client?clientID=${clientID}`, { allowedGroups: [group.name, name] });
  expect((await admin.put(group.path, { name })).json.name).toBe(name);
  const { json } = await admin.get(`/groups?name=${name.toUpperCase()}`);
  expect(json._embedded["ec:acc/group"]).toMatchObject([{ groupID: group.groupID }]);
});

test("one of those who want a name at once gets it", async () => {
  const [name, groups] = [newName(), await times(3, () => newGroup())];
  const answers = await Promise.all(
    groups.flatMap(({ path }) => [admin.put(path, { name }), admin.post("/group", { name })]),
  );
  expect(tally(answers.map(({ status }) => status))[409]).toBe(5);
});

test("members that are added at once all stay, and lists sent at once do not add up", async () => {
  const [group, guests] = [await newGroup(), await times(4, foyer.newGuest)];
  const at = ({ id }) => `/group/member?groupID=${group.groupID}&accountID=${id}`;
  const added = await Promise.all([...guests, ...guests].map((guest) => admin.put(at(guest))));
  expect(tally(added.map(({ status }) => status))).toEqual({ 204: 8 });
  await admin.delete(at(guests[0]));
  expect((await admin.get(pathOf(group._links["ec:accounts"].href))).json.total).toBe(3);

  const lists = await Promise.all(guests.map((guest) => admin.put(group.path, members(guest))));
  expect(tally(lists.map(({ status }) => status))).toEqual({ 200: 4 });
  expect(membersOf((await admin.get(group.path)).json)).toHaveLength(1);
  expect(membersOf((await admin.put(group.path, members())).json)).toEqual([]);
});

test("the console edits the permissions, and shows them on a member's page", async () => {
  const browser = await adminBrowser(foyer);
  const group = await newGroup(members(browser));
  const path = `/admin/groups/${group.groupID}/permissions`;
  const page = await browser.get(path);
  expect(errorAt(await sendForm(browser, page, { permissions: "*" }), "permissions")).toContain(
    "cannot have the permission *",
  );
  await admin.put(group.path, { permissions: ["<b>meanwhile"] });
  expect((await sendForm(browser, page, { permissions: "refunds" })).status).toBe(409);
  expect((await browser.get(`/admin/accounts/${browser.id}`)).text).toMatch(
    /Through a group.*?&lt;b&gt;meanwhile/s,
  );
  await sendForm(browser, await browser.get(path), { permissions: "refunds\r\nreports" });
  expect(await permissionsOf(browser)).toEqual(["*", "refunds", "reports"]);
});
