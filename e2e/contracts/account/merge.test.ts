import { randomBytes, randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { afterAll, describe, expect, test } from "vitest";
import { editAccount } from "../../../src/core/features/account/edit-account.ts";
import { createVerifiedAccount } from "../../../src/core/features/administration/create-verified-account.ts";
import { createGroup } from "../../../src/core/features/administration/manage-groups.ts";
import {
  mergeAccounts,
  previewMerge,
} from "../../../src/core/features/support/merge/merge-accounts.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { findAccountByUuid } from "../../../src/core/services/accounts/store.ts";
import { MINUTE } from "../../../src/platform/clock.ts";
import { setUpTotp } from "../../support/account-page.ts";
import { newAdmin } from "../../support/admin.ts";
import { claimsOf, newEmail, PASSWORD } from "../../support/api.ts";
import { newBackend } from "../../support/backend.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { logoutsSent, startLogoutReceiver } from "../../support/logout-receiver.ts";
import {
  allMailTo,
  askForChange,
  askForReset,
  resetPassword,
  useLink,
} from "../../support/mail.ts";
import { relyingParty } from "../../support/openid.ts";
import { addPasskey, PASSKEY_SITE } from "../../support/passkey-holder.ts";
import { googleUser } from "../../support/providers.ts";
import {
  adminBrowser,
  alertOf,
  eventsOf,
  linkOn,
  newBrowser,
  signedInBrowser,
} from "../../support/session.ts";
import { serveStandIn } from "../../support/stand-in-server.ts";
import { sendForm } from "../../support/tasks.ts";
import { enrolTotp, STEP } from "../../support/totp.ts";
import { signInWith } from "../../support/upstream.ts";

const OTHER_PASSWORD = "quite another passphrase 42";
const SHOP = "/auth/login?clientID=shop";

const apps = await startLogoutReceiver();
const webhooks = [];
const receiver = await serveStandIn(async (request, response) => {
  webhooks.push(JSON.parse(await text(request)));
  response.end();
});
afterAll(() => Promise.all([apps.stop(), receiver.stop()]));

const foyer = useFoyer(
  {
    FOYER_TRUST_DEVICE_DAYS: "30",
    FOYER_WEBHOOK_URLS: receiver.url,
    FOYER_WEBHOOK_SECRET: `whsec_${randomBytes(32).toString("base64")}`,
  },
  [apps.client("wiki")],
);

const merge = (from, into) => mergeAccounts(foyer.core, OPERATOR, { from: from.id, into: into.id });
const stored = ({ id }) => findAccountByUuid(foyer.db, id);
const edit = ({ id }, changes) => editAccount(foyer.core, OPERATOR, id, changes);
const kindsOf = ({ notes }, fate) =>
  notes.filter((one) => one.fate === fate).map((one) => one.kind);
const outboxEmptied = () => allMailTo(foyer, "nobody");

async function person(details = {}) {
  const given = { email: newEmail(), password: PASSWORD, permissions: [], ...details };
  const { account } = await createVerifiedAccount(foyer.core, OPERATOR, given);
  return { ...given, id: account.uuid };
}

async function namedPerson() {
  const username = `ada-${randomUUID().slice(0, 8)}`;
  const { json } = await foyer.postJson("/api/v3/user/create", { username, password: PASSWORD });
  const { uuid } = await foyer.db("accounts").where({ username }).first();
  return { id: uuid, username, recoveryKey: json.recoveryKey };
}

async function googlePerson() {
  const profile = googleUser();
  const { token } = (await signInWith(foyer, profile)).sent;
  return { id: claimsOf(token).sub, email: profile.email, token, profile };
}

async function signIn({ email, password = PASSWORD }, totpCode = undefined) {
  const { json } = await foyer.postJson("/auth/login?clientID=rest", { email, password, totpCode });
  return json.token ? claimsOf(json.token).sub : json.error;
}

test("methods, groups and permissions move, and all that FROM was given ends", async () => {
  const from = await signedInBrowser(foyer, { permissions: ["beta"], name: "Ada" });
  const into = await googlePerson();
  const group = `group-${randomUUID()}`;
  await createGroup(foyer.core, OPERATOR, group);
  await edit(from, { groups: [group] });
  const passkey = await addPasskey(await addNode(foyer, PASSKEY_SITE), from);
  const { token } = (await foyer.signIn(from.email)).json;
  const wiki = await relyingParty(foyer, "wiki");
  const tokens = await wiki.signIn(from);
  const { reset } = await askForReset(foyer, from.email);

  await outboxEmptied();
  const before = await dumpDatabase(foyer.db);
  const previewed = await previewMerge(foyer.core, OPERATOR, { from: from.id, into: into.id });
  expect(await dumpDatabase(foyer.db)).toBe(before);
  expect(kindsOf(previewed.plan, "moves")).toEqual(["permission", "password", "passkey", "group"]);
  expect((await merge(from, into)).plan.notes).toEqual(previewed.plan.notes);

  expect(await signIn(into)).toBe(into.id);
  expect(claimsOf((await passkey.signIn(SHOP)).sent.token).sub).toBe(into.id);
  expect((await foyer.readAccount(into)).json).toMatchObject({
    permissions: ["beta"],
    groups: [{ name: group }],
  });

  expect(await signIn(from)).toBe("account_not_found");
  expect((await foyer.readAccount({ ...from, token })).status).toBe(401);
  expect(await from.isSignedIn()).toBe(false);
  expect(await wiki.isActive(tokens.refresh_token)).toBe(false);
  expect((await foyer.get(reset)).status).toBe(404);
  await logoutsSent(foyer);
  expect(apps.about(from.id).map(({ sid }) => sid)).toEqual([tokens.claims().sid]);

  for (const { email } of [from, into]) {
    const mail = await foyer.smtp.nextMail(email, /were merged$/);
    expect(mail.text.replace(/\s+/g, " ")).toContain(`${from.email} into ${into.email}`);
  }
  await outboxEmptied();
  expect(webhooks.filter(({ data }) => data.fromAccountID === from.id)).toMatchObject([
    { type: "account.merged", data: { intoAccountID: into.id, groups: [group] } },
  ]);
  expect(webhooks.map(({ type }) => type)).not.toContain("account.deleted");
  expect((await eventsOf(foyer, from.id)).at(-1)).toMatchObject({
    kind: "account_merged_away",
    detail: into.id,
  });
  expect(await eventsOf(foyer, into.id)).toContainEqual(
    expect.objectContaining({ kind: "account_merged", detail: from.id }),
  );

  const { id } = await stored(from);
  for (const { name, merge } of foyer.core.tables) {
    if (merge && !["audit_events", "invites"].includes(name)) {
      expect(await foyer.db(name).where({ account_id: id }), name).toEqual([]);
    }
  }
  expect((await foyer.signUp(from.email)).status).toBe(200);
});

test("INTO keeps its own password, and takes the address and username that it lacks", async () => {
  const [from, into] = [await person({ password: OTHER_PASSWORD }), await person()];
  await merge(from, into);
  expect(await signIn({ ...into, password: OTHER_PASSWORD })).toBe("wrong_password");
  expect(await signIn(into)).toBe(into.id);

  const named = await namedPerson();
  const { username, recoveryKey } = named;
  const guest = await foyer.newGuest();
  await merge(named, guest);
  await merge(into, guest);
  expect(await signIn({ email: username })).toBe(guest.id);
  expect(await signIn(into)).toBe(guest.id);
  expect((await foyer.readAccount(guest)).json).toMatchObject({ username, emailVerified: true });
  const recovery = { username, recoveryKey, newPassword: OTHER_PASSWORD };
  expect((await foyer.postJson("/api/v3/auth/recovery", recovery)).status).toBe(200);
});

test("the preview warns of an address that would keep INTO waiting", async () => {
  const site = await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "required" });
  const pair = { from: (await foyer.newAccount()).id, into: (await namedPerson()).id };
  const warnings = async ({ core }) =>
    kindsOf((await previewMerge(core, OPERATOR, pair)).plan, "warning");
  expect(await warnings(site)).toEqual(["awaits-verification", "unverified"]);
  expect(await warnings(foyer)).toEqual(["unverified"]);
});

test("a group stays a provider's to take back only if no administrator gave it", async () => {
  const [from, into] = [await person(), await person()];
  const cases = { onlyFrom: [["a"]], both: [["a"], ["b"]], byHand: [null, ["b"]] };
  const ids = [(await stored(from)).id, (await stored(into)).id];
  for (const [name, lists] of Object.entries(cases)) {
    const { group } = await createGroup(foyer.core, OPERATOR, name);
    const rows = lists.map((providers, index) => ({
      group_id: group.id,
      account_id: ids[index],
      providers: providers && JSON.stringify(providers),
    }));
    await foyer.db("group_members").insert(rows);
  }
  await merge(from, into);
  const rows = foyer.db("group_members").join("account_groups", "id", "group_id");
  expect(await rows.where({ account_id: ids[1] }).orderBy("name_key").pluck("providers")).toEqual([
    '["a","b"]',
    null,
    '["a"]',
  ]);
});

test("the API previews for a reader, and merges only for a full administrator", async () => {
  const [from, into] = [await person(), await person()];
  const pair = { fromAccountID: from.id, intoAccountID: into.id };
  const [backend, helper] = [await newBackend(foyer), await newAdmin(foyer)];
  await person({ permissions: ["*"] });
  await edit(helper, { permissions: [], adminRole: "support" });
  const preview = await helper.get(`/account/merge?${new URLSearchParams(pair)}`);
  expect(preview.json).toMatchObject({ merged: false, from: { email: from.email } });
  expect((await helper.post("/account/merge", pair)).json.code).toBe(1410);

  const post = (more) => backend.post("/account/merge", { ...pair, ...more });
  expect((await post({ intoAccountID: "nonsense" })).status).toBe(400);
  expect((await post({ intoAccountID: from.id })).status).toBe(400);
  expect((await post({ planTag: "of another plan" })).status).toBe(409);
  expect((await post({ planTag: preview.json.planTag })).json.merged).toBe(true);
  expect((await post()).status).toBe(404);
});

describe("second factors", () => {
  test("FROM's is asked of every sign-in, and ends the sessions that never showed it", async () => {
    const [from, into] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
    const { code, backupCodes } = await setUpTotp(foyer, from);
    const [trusted, waiting] = [newBrowser(foyer), newBrowser(foyer)];
    const step = (await trusted.signIn(from, SHOP)).location;
    await trusted.post(step, { totpCode: code(), trustBrowser: "on" });
    const paused = (await waiting.signIn(from, SHOP)).location;
    await merge(from, into);

    expect(await into.isSignedIn()).toBe(false);
    expect((await trusted.signIn(into, SHOP)).location).toContain("/auth/second-step");
    expect((await waiting.post(paused, { totpCode: code(1) })).sent?.token).toBeUndefined();
    expect(await signIn(into)).toBe("totp_required");
    expect(await signIn(into, code())).toBe("wrong_totp");
    expect(await signIn(into, code(1))).toBe(into.id);
    expect(await signIn(into, backupCodes[0])).toBe(into.id);
  });

  test("INTO's is asked of the methods that move", async () => {
    const [from, into] = [await googlePerson(), await signedInBrowser(foyer)];
    await setUpTotp(foyer, into);
    await merge(from, into);
    expect((await signInWith(foyer, from.profile)).location).toContain("/auth/second-step");
    expect(await into.isSignedIn()).toBe(true);
  });

  test("two apps and both sets of backup codes work, until an app is set up anew", async () => {
    const [from, into] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
    const factors = [await setUpTotp(foyer, from), await setUpTotp(foyer, into)];
    await merge(from, into);
    expect(await signIn(into)).toBe("totp_required");
    for (const { code, backupCodes } of factors) {
      foyer.clock.advance(STEP);
      expect(await signIn(into, code())).toBe(into.id);
      expect(await signIn(into, backupCodes[3])).toBe(into.id);
    }

    const [third, fourth] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
    await Promise.all([third, fourth].map((one) => setUpTotp(foyer, one)));
    await merge(third, fourth);
    expect((await merge(fourth, into)).message).toMatch(/can have at most 3 authenticator apps/);

    await setUpTotp(foyer, into);
    expect(await signIn(into, factors[0].code(1))).toBe("wrong_totp");
  });

  test("the mailbox of an unverified INTO cannot claim what has moved", async () => {
    const [from, into] = [await signedInBrowser(foyer), await foyer.newAccount()];
    const { code } = await setUpTotp(foyer, from);
    const { plan } = await merge(from, into);
    expect(kindsOf(plan, "warning")).toEqual(["address-unproved", "signed-out", "unverified"]);
    expect((await foyer.smtp.nextMail(into.email, /were merged$/)).text).not.toContain(from.email);

    expect(await signIn(into, code())).toBe(into.id);
    const { totpAddedAt } = await stored(into);
    expect((await resetPassword(foyer, into.email, OTHER_PASSWORD)).sent?.token).toBeUndefined();
    expect(await stored(into)).toMatchObject({ email: null, totpAddedAt });
  });

  test.each(["send", "off"])(
    "with verification %s, nor can it claim an account that had no address",
    async (FOYER_EMAIL_VERIFICATION) => {
      const site = await addNode(foyer, { FOYER_EMAIL_VERIFICATION });
      const [from, into] = [await namedPerson(), await site.newAccount()];
      await edit(from, { permissions: ["pay"] });
      expect(kindsOf((await merge(from, into)).plan, "warning")).toContain("address-unproved");
      expect((await resetPassword(site, into.email, OTHER_PASSWORD)).sent?.token).toBeUndefined();
      expect(await signIn({ email: from.username })).toBe(into.id);
    },
  );

  test("a guest takes no reset away from the account that it joins", async () => {
    const [from, into] = [await foyer.newGuest(), await foyer.newAccount()];
    await merge(from, into);
    expect((await resetPassword(foyer, into.email, OTHER_PASSWORD)).sent.token).toBeDefined();
  });

  test("the link that undoes INTO's change of address cannot remove the app that has moved", async () => {
    const [from, into] = [await googlePerson(), await person()];
    const { token } = (await foyer.signIn(into.email)).json;
    const moved = await enrolTotp(foyer, from.token);
    foyer.clock.advance(STEP);
    const email = newEmail();
    const { confirm, undo } = await askForChange(foyer, { ...into, token }, email);
    await useLink(foyer, confirm, { password: PASSWORD });
    expect(kindsOf((await merge(from, into)).plan, "warning")).toContain("email-change");

    expect((await foyer.get(undo)).status).toBe(410);
    expect(await signIn({ email })).toBe("totp_required");
    expect(await signIn({ email }, moved())).toBe(into.id);
  });
});

test("what has no safe result is refused, and leaves both accounts as they are", async () => {
  const [plain, blocked, deleted] = [await person(), await person(), await person()];
  await edit(blocked, { state: "blocked" });
  await edit(deleted, { state: "deleted" });
  const [admin, helper] = [await person({ permissions: ["*"] }), await person()];
  await edit(helper, { adminRole: "support" });
  const many = (prefix) => Array.from({ length: 101 }, (_, index) => prefix + index);
  const crowded = [
    await person({ permissions: many("a") }),
    await person({ permissions: many("b") }),
  ];
  const guests = [await foyer.newGuest(), await foyer.newGuest()];
  await enrolTotp(foyer, guests[0].token);

  await outboxEmptied();
  const dump = async () =>
    (await dumpDatabase(foyer.db))
      .match(/\{.*?\}/g)
      .map((row) => row.replace(/"revision":\d+/, ""))
      .sort();
  const before = await dump();
  for (const [from, into, cause] of [
    [plain, plain, /into itself/],
    [blocked, plain, /is blocked/],
    [plain, blocked, /is blocked/],
    [deleted, plain, /deleted or merged/],
    [plain, deleted, /deleted or merged/],
    [admin, plain, /is an administrator/],
    [admin, helper, /is an administrator/],
    [helper, plain, /support role/],
    [...crowded, /202 between them/],
    [...guests, /neither account has another sign-in method/],
  ]) {
    expect((await merge(from, into)).message).toMatch(cause);
  }
  expect(await dump()).toEqual(before);

  expect(kindsOf((await merge(helper, admin)).plan, "warning")).toEqual(["role"]);
  expect(await stored(admin)).toMatchObject({ permissions: ["*"], adminRole: null });
});

describe("races", () => {
  test("of A into B and B into A, one happens", async () => {
    const pair = [await person({ permissions: ["*"] }), await person({ permissions: ["*"] })];
    const outcomes = await Promise.all([merge(pair[0], pair[1]), merge(pair[1], pair[0])]);
    expect(outcomes.filter(({ ok }) => ok)).toHaveLength(1);
    const survivor = pair[outcomes[0].ok ? 1 : 0];
    expect(await signIn(survivor)).toBe(survivor.id);
  });

  test("a sign-in that waits for the merge follows its passkey or identity to INTO", async () => {
    const [from, into] = [await googlePerson(), await person()];
    const holder = await person();
    const passkey = await addPasskey(await addNode(foyer, PASSKEY_SITE), holder);
    await merge(holder, from);

    let signIns;
    // The merge holds both locks here. Only PostgreSQL lets others get as far as waiting for them.
    async function apply(trx) {
      signIns = Promise.all([passkey.signIn(SHOP), signInWith(foyer, from.profile)]);
      if (trx.client.dialect === "postgresql") {
        const waiting = () =>
          trx("pg_locks").whereRaw("not granted and locktype in ('transactionid', 'tuple')");
        await expect.poll(async () => (await waiting()).length).toBeGreaterThan(1);
      }
    }
    const tables = [...foyer.core.tables, { erase: "keep", merge: () => ({ notes: [], apply }) }];
    await mergeAccounts({ ...foyer.core, tables }, OPERATOR, { from: from.id, into: into.id });
    expect((await signIns).map(({ sent }) => claimsOf(sent.token).sub)).toEqual([into.id, into.id]);
  });

  test("a password sign-in leaves FROM no token", async () => {
    const [from, into] = [await person(), await person()];
    await Promise.all([signIn(from), merge(from, into), signIn(from)]);
    expect(await foyer.db("tokens").where({ account_id: (await stored(from)).id })).toEqual([]);
  });
});

test("the console merges only what its preview showed, after a fresh sign-in", async () => {
  const admin = await adminBrowser(foyer);
  const [from, into] = [await person({ name: "<b>Ada</b>" }), await person()];
  const search = await admin.get(`/admin/accounts/${from.id}/merge?q=${into.email}`);
  const path = linkOn(search, "Preview");
  const preview = await admin.get(path);
  expect(preview.text).toContain("The name &lt;b&gt;Ada");

  await edit(from, { permissions: ["billing"] });
  const outdated = await sendForm(admin, { text: preview.text.split("<main")[1] });
  expect(alertOf(outdated)).toBeDefined();
  expect(outdated.text).toContain("The permission billing");

  foyer.clock.advance(11 * MINUTE);
  expect((await admin.post(path)).location).toContain("/auth/login");
  await admin.signIn(admin);
  await edit(from, { state: "blocked" });
  expect((await admin.get(path)).text).not.toContain("Merge the accounts");
  expect((await admin.post(path)).status).toBe(409);
  await edit(from, { state: "active" });

  const done = await admin.follow(admin.post(path));
  expect(done.text).toContain("The accounts are merged");
  expect(await stored(into)).toMatchObject({ permissions: ["billing"] });
});
