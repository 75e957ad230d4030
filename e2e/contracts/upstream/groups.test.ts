import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { setMembership } from "../../../src/core/features/administration/group-members.ts";
import { createGroup } from "../../../src/core/features/administration/manage-groups.ts";
import { exportAccounts } from "../../../src/core/features/transfer/export-accounts.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { removeAuthenticators } from "../../../src/core/services/accounts/authenticators.ts";
import { lockAccount } from "../../../src/core/services/accounts/store.ts";
import { findGroupNames } from "../../../src/core/services/groups/member-store.ts";
import { times } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { installForTest, useFoyer } from "../../support/foyer.ts";
import { exportOf, importInto, ndjson } from "../../support/imports.ts";
import { eventsOf, signedInBrowser } from "../../support/session.ts";
import { openIdUser, startOpenIdProvider } from "../../support/stand-ins/openid.ts";
import { accountIn, comeBack, signInAt } from "../../support/stand-ins/visit.ts";

const corp = await startOpenIdProvider("corp", { GROUPS_CLAIM: "groups" });
const lab = await startOpenIdProvider("lab", { GROUPS_CLAIM: "realm_access.roles" });
const foyer = useFoyer({ ...corp.env, ...lab.env }, [
  { clientID: "staff", callbackURL: CALLBACK, allowedGroups: ["Staff"] },
]);

const namesOf = ({ groups }) => groups.map(({ name }) => name);
const signIn = (user, groups) => accountIn(foyer, signInAt(foyer, "corp", { ...user, groups }));
const idOf = async (uuid) => (await foyer.db("accounts").where({ uuid }).first()).id;
const groupsOf = async (uuid) => findGroupNames(foyer.db, await idOf(uuid));

async function connect(browser, name, profile) {
  const departure = browser.post(`/auth/${name}?clientID=foyer:self&connect=1`);
  await comeBack(foyer, browser, departure, profile);
}

test("memberships follow the claim before the client's groups are judged", async () => {
  const user = openIdUser();
  const atStaff = async (more) =>
    (await signInAt(foyer, "corp", { ...user, ...more }, "clientID=staff")).sent;
  const { token } = await atStaff({ groups: ["/staff", "STAFF", "cn=no,dc=name"] });
  const { accountID, groups } = await accountIn(foyer, { sent: { token } });
  expect(groups).toHaveLength(1);

  expect(await atStaff({ userinfo: { groups: "staff" } })).toHaveProperty("token");
  expect(await atStaff({ groups: { not: "a list" } })).toHaveProperty("token");
  expect(await atStaff({})).not.toHaveProperty("token");
  expect((await foyer.readAccount({ id: accountID, token })).status).not.toBe(200);
  const kinds = (await eventsOf(foyer, accountID)).map(({ kind }) => kind);
  expect(kinds.filter((kind) => kind.startsWith("group_"))).toEqual(["group_joined", "group_left"]);
});

test("what an administrator gave stays, before or after the provider gave it", async () => {
  const user = openIdUser();
  const { accountID, groups } = await signIn(user, ["after"]);
  await createGroup(foyer.core, OPERATOR, "before", { members: [accountID] });
  const membership = { groupId: groups[0].groupID, accountUuid: accountID };
  await setMembership(foyer.core, OPERATOR, membership, true);

  await signIn(user, ["after", "before", "only"]);
  expect(namesOf(await signIn(user, []))).toEqual(["after", "before"]);
});

test("a membership lasts while any connected provider gives it", async () => {
  const [owner, user] = [await signedInBrowser(foyer), openIdUser()];
  await connect(owner, "corp", { ...user, groups: ["both", "corp"] });
  await connect(owner, "lab", openIdUser({ realm_access: { roles: ["both", "lab"] } }));
  expect(namesOf(await signIn(user, ["corp"]))).toEqual(["both", "corp", "lab"]);

  await owner.post("/account/lab/disconnect");
  expect(await groupsOf(owner.id)).toEqual(["corp"]);

  // As when the mailbox's owner takes the account over.
  const id = await idOf(owner.id);
  await foyer.db.transaction(async (trx) =>
    removeAuthenticators(foyer.core, trx, await lockAccount(trx, id), { initiator: OPERATOR }),
  );
  expect(await groupsOf(owner.id)).toEqual([]);
});

test("first sign-ins at the same time make each group once", async () => {
  const names = [randomUUID(), randomUUID(), randomUUID()].sort();
  const accounts = await times(4, (index) =>
    signIn(openIdUser(), index % 2 ? names : names.toReversed()),
  );
  expect(accounts.map((one) => namesOf(one).sort())).toEqual(Array(4).fill(names));
  const made = foyer.db("audit_events").where({ kind: "group_created" }).whereIn("detail", names);
  expect(await made).toHaveLength(3);
});

test("an export keeps the identity and who gave a group, where the provider is unknown too", async () => {
  const user = openIdUser();
  const { accountID } = await signIn(user, ["exported"]);
  let line;
  for await (const account of exportAccounts(foyer.core)) {
    line = account.accountID === accountID ? account : line;
  }
  expect(line).toMatchObject({
    groups: [{ name: "exported", providers: ["corp"] }],
    identities: [{ provider: "corp", subject: user.sub }],
  });
  const elsewhere = await installForTest();
  await importInto(elsewhere, ndjson(line));
  expect(await exportOf(elsewhere)).toEqual([line]);
});

// Last, as it leaves no room.
test("no group is created beyond the thousandth, and those that are there still count", async () => {
  const had = await foyer.db("account_groups").pluck("id");
  const rows = Array.from({ length: 999 - had.length }, (_, index) => ({
    id: randomUUID(),
    name: `filler ${index}`,
    name_key: `filler ${index}`,
    created_at: 0,
  }));
  await foyer.db.batchInsert("account_groups", rows, 250);
  const account = await signIn(openIdUser(), ["new b", "new a", "filler 1"]);
  expect(namesOf(account)).toEqual(["filler 1", "new a"]);
  expect(foyer.logLines.join("")).toContain("1 groups from corp were not created");
});
