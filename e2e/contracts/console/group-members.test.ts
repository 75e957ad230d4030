import { expect, test } from "vitest";
import { setMemberships } from "../../../src/core/features/administration/group-members.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { times } from "../../support/api.ts";
import { edit } from "../../support/apis.ts";
import { CALLBACK } from "../../support/clients.ts";
import { useFoyer } from "../../support/foyer.ts";
import { adminBrowser, alertOf, errorAt } from "../../support/session.ts";
import { newGroup, sendForm } from "../../support/tasks.ts";

const foyer = useFoyer({}, [{ clientID: "wiki", callbackURL: CALLBACK, allowedGroups: ["Staff"] }]);

const offeredOn = ({ text }) =>
  [...text.matchAll(/name="accounts" value="([^"]+)"/g)].map(([, id]) => id);
const sizeOf = async (id) => (await foyer.db("group_members").where({ group_id: id })).length;

test("members are picked from a search, all or none, and the group says who would lose access", async () => {
  const admin = await adminBrowser(foyer);
  const group = await newGroup(admin, "Staff");
  const people = await times(4, (index) =>
    foyer.newAccount({ email: `picked${index}@example.com` }),
  );
  const [ada, bob, cy, gone] = people.map(({ id }) => id);
  const path = `/admin/groups/${group}/members?q=picked`;
  const page = await admin.get(path);
  expect(offeredOn(page).sort()).toEqual([ada, bob, cy, gone].sort());
  expect(errorAt(await sendForm(admin, page), "accounts")).toBeDefined();

  await edit(foyer, { id: gone }, { state: "deleted" });
  const refused = await sendForm(admin, page, { accounts: [ada, gone] });
  expect([errorAt(refused, "accounts"), await sizeOf(group)]).toEqual([
    expect.stringMatching(/none was added/),
    0,
  ]);
  await sendForm(admin, refused, { accounts: [ada, bob] });
  expect(offeredOn(await admin.get(path))).toEqual([cy]);

  for (const task of ["delete", "rename"]) {
    expect(alertOf(await admin.get(`/admin/groups/${group}/${task}`))).toMatch(
      /^2 accounts lose access to wiki/,
    );
  }
});

test("lists that cross add each member once", async () => {
  const group = await newGroup(await adminBrowser(foyer), "Crossing");
  const ids = (await times(3, () => foyer.newAccount())).map(({ id }) => id);
  const outcomes = await Promise.all(
    [ids, ids.toReversed()].map((list) => setMemberships(foyer.core, OPERATOR, group, list, true)),
  );
  expect([outcomes.flatMap(({ changed }) => changed).length, await sizeOf(group)]).toEqual([3, 3]);
});
