import { beforeAll, expect, test } from "vitest";
import { registerClient } from "../../../src/core/features/administration/manage-clients.ts";
import { createGroup } from "../../../src/core/features/administration/manage-groups.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { clientNamed } from "../../../src/core/services/clients/find-client.ts";
import { callerWith } from "../../support/admin.ts";
import { edit } from "../../support/apis.ts";
import { startFoyer, useFoyer } from "../../support/foyer.ts";
import { adminBrowser } from "../../support/session.ts";
import { saveSettings } from "../../support/settings.ts";
import { sendForm } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";

const foyer = useFoyer();
const WIKI = { name: "Wiki", redirectURIs: ["https://wiki.example/in"] };
let admin;
let api;
let staff;

// Staff has three who can sign in. One of them is on the board too, and has a second factor.
beforeAll(async () => {
  admin = await adminBrowser(foyer);
  api = callerWith(foyer, (await foyer.signIn(admin.email)).json.token);
  const people = [];
  for (let count = 0; count < 4; count++) {
    people.push(await foyer.newAccount());
  }
  const ids = people.map(({ id }) => id);
  await enrolTotp(foyer, people[0].token);
  staff = (await createGroup(foyer.core, OPERATOR, "Staff", { members: ids })).group;
  await createGroup(foyer.core, OPERATOR, "Board", { members: [ids[0]] });
  await admin.post(`/admin/accounts/${ids[3]}/block`);
  await register("open", WIKI);
  await register("limited", { ...WIKI, allowedGroups: ["staff"] });
  await register("either", { ...WIKI, name: "Either", allowedGroups: ["Staff", "Board"] });
  await register("robot", { clientCredentials: true });
});

const register = (clientID, keys) => registerClient(foyer.core, OPERATOR, { clientID, ...keys });
const counts = ({ json }) => json.lockOuts.map(({ cause, accounts }) => `${accounts} ${cause}`);
const off = (...disableStrategies) => ({ config: { disableStrategies } });

test.each([
  ["open", { name: "Renamed" }, []],
  ["open", { allowedGroups: ["STAFF"] }, ["1 groups"]],
  ["open", { allowedGroups: ["No such group"] }, ["4 groups"]],
  ["limited", { allowedGroups: ["Board"] }, ["2 groups"]],
  ["limited", { allowedGroups: ["Staff", "Board"] }, []],
  ["limited", {}, []],
  ["either", { allowedGroups: ["Staff"] }, []],
  ["open", off("passkey", "google"), []],
  ["open", off("password"), ["4 methods"]],
  [
    "open",
    { allowedGroups: ["Staff"], requireSecondFactor: true },
    ["1 groups", "2 second-factor"],
  ],
])("changing %s to %j locks out %j", async (clientID, keys, expected) => {
  const before = await clientNamed(foyer.core, clientID);
  const answer = await api.post(`/client/lock-outs?clientID=${clientID}`, { ...WIKI, ...keys });
  expect(counts(answer)).toEqual(expected);
  expect(await clientNamed(foyer.core, clientID)).toEqual(before);
});

test("a deletion counts those whom it leaves without access", async () => {
  const ofGroup = (await api.get(`/client/lock-outs?groupID=${staff.id}`)).json.lockOuts;
  expect(ofGroup.map(({ sentence }) => sentence).sort()).toEqual([
    "2 accounts lose access to Either, because of the allowed groups",
    "3 accounts lose access to Wiki, because of the allowed groups",
  ]);
  expect(counts(await api.get("/client/lock-outs?clientID=robot"))).toEqual([]);
  expect((await admin.get("/admin/client/delete?id=limited")).text).toContain(
    "3 accounts lose access to Wiki.",
  );
});

test("the counts are an administrator's, and need something to count", async () => {
  const stranger = callerWith(foyer, (await foyer.newAccount()).token);
  const answers = [
    await stranger.get("/client/lock-outs?clientID=open"),
    await api.get("/client/lock-outs"),
    await api.get("/client/lock-outs?clientID=nobody"),
    await api.get(`/client/lock-outs?groupID=${crypto.randomUUID()}`),
    await api.post("/client/lock-outs?clientID=open", { allowedGroups: "Staff" }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([401, 400, 404, 404, 400]);
});

test("the console saves such an edit only once these very limits are confirmed", async () => {
  await register("edited", { ...WIKI, allowedGroups: ["Staff"] });
  const groupsNow = async () => (await clientNamed(foyer.core, "edited")).allowedGroups;
  const form = await admin.get("/admin/client/edit?id=edited");

  const warned = await sendForm(admin, form, { allowedGroups: "Board", name: "Typed" });
  expect(warned.status).toBe(409);
  expect(warned.text).toContain("2 accounts lose access to Wiki");
  const warnedAnew = await sendForm(admin, warned, { allowedGroups: "Nobody" });
  expect(warnedAnew.text).toContain("3 accounts lose access to Wiki");
  expect(await groupsNow()).toEqual(["Staff"]);

  const saved = await admin.follow(sendForm(admin, warned));
  expect(saved.text).toMatch(/The client is saved.*Typed/s);
  expect(await groupsNow()).toEqual(["Board"]);
});

test("leaving a group names the apps that only it opens", async () => {
  const person = await foyer.newAccount();
  await edit(foyer, person, { groups: ["Staff", "Board"] });
  const { text } = await admin.get(`/admin/groups/${staff.id}/members/${person.id}/remove`);
  expect(text).toContain("1 account loses access to Wiki");
  expect(text).not.toContain("access to Either");
  expect((await admin.get(`/admin/accounts/${person.id}/groups`)).text).toMatch(
    /Gives access to .*Either/,
  );
});

test("settings count those who lose an app's only method, or have to verify first", async () => {
  const site = await startFoyer();
  const asking = { sparesEverybody: true };
  await Promise.all([site.newAccount(), site.newAccount(), adminBrowser(site)]);
  await saveSettings(site, { FOYER_EMAIL_CODE: "on" });
  await registerClient(site.core, OPERATOR, { clientID: "wiki", ...WIKI, ...off("password") });

  const { sentences } = await saveSettings(site, { FOYER_EMAIL_CODE: "off" }, asking);
  expect(sentences).toContain(
    "3 accounts lose access to Wiki, because of the allowed sign-in methods",
  );
  expect(
    (await saveSettings(site, { FOYER_EMAIL_VERIFICATION: "required" }, asking)).sentences,
  ).toEqual(["2 accounts lose access until their email addresses are verified"]);
  expect(site.core.settings).toMatchObject({ allowsEmailCode: true, emailVerification: "send" });
});
