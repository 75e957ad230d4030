import { expect, test } from "vitest";
import { checkSteps, provedBy } from "../../../src/core/flows/sign-in/sign-in.ts";
import { defineRefusals } from "../../../src/core/outcome.ts";
import { findAccountByUuid } from "../../../src/core/services/accounts/store.ts";
import { newAdmin } from "../../support/admin.ts";
import { PASSWORD } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { allMailTo, useLink } from "../../support/mail.ts";
import { checkToken, newMember, newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { alertOf, newBrowser, signedInBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";

const SHOP = "/auth/login?clientID=shop";

const foyer = useFoyer();

/** A node with further steps after Foyer's own, which no protocol or page has heard of. */
async function nodeWith(...steps) {
  const node = await addNode(foyer);
  node.core.steps = [...node.core.steps, ...steps];
  return node;
}

test("a new step holds in every protocol and on the pages, each in its own words", async () => {
  const refuse = defineRefusals({ forbidden: { after_hours: "The office is closed" } });
  const node = await nodeWith({ name: "office-hours", check: () => refuse("after_hours") });
  const person = await newMember(foyer);

  const answers = {};
  for (const [name, { signIn }] of Object.entries(PROTOCOLS)) {
    answers[name] = await signIn(node, person);
  }
  expect(answers).toEqual({
    entrecode: { refusal: "auth_error" },
    auth1: {},
    swiftarr: { refusal: 403 },
    gorb: { refusal: "after_hours" },
    signal: { refusal: "after_hours" },
  });
  expect(await node.postJson("/login", person)).toMatchObject({
    status: 403,
    json: { reason: "after_hours", message: "The office is closed" },
  });

  const browser = newBrowser(node);
  const page = await browser.signIn(person, SHOP);
  expect([page.status, alertOf(page)]).toEqual([403, "That did not work: The office is closed"]);
  expect(await browser.isSignedIn()).toBe(false);
});

test("a step that asks gets its answer from every route that makes an account", async () => {
  const refuse = defineRefusals({ forbidden: { word_needed: "Say the word" } });
  const node = await nodeWith({
    name: "word",
    check: () => refuse("word_needed"),
    // The one field for answers that there is.
    answer: { field: "totpCode", take: async (_core, _trx, { proof }) => ({ ok: true, proof }) },
  });
  for (const path of ["/auth/signup?clientID=shop", "/v1/register", "/auth/account"]) {
    const signUp = async (answers) => {
      const { username: identifier, ...person } = newPerson();
      return (await node.postJson(path, { identifier, ...person, ...answers })).status < 300;
    };
    expect([await signUp({}), await signUp({ totpCode: "word" })], path).toEqual([false, true]);
  }
});

test("asking the steps tells what a sign-in lacks, and changes nothing", async () => {
  const { id, email, token } = await newMember(foyer);
  const code = await enrolTotp(foyer, token);
  await allMailTo(foyer, email);
  const { core, db } = foyer;
  const attempt = { protocol: "gorb", channel: "program", meta: {}, answers: { totpCode: code() } };
  const proved = provedBy(core, attempt, await findAccountByUuid(db, id), ["password"]);

  const before = await dumpDatabase(db);
  expect((await checkSteps(core, db, proved)).reason).toBe("totp_required");
  expect(await dumpDatabase(db)).toBe(before);
});

test("a password is put to each verifier, until one accepts it", async () => {
  const node = await addNode(foyer);
  const directory = async (_core, _account, password) =>
    password === "from the directory" ? { ok: true } : undefined;
  node.core.passwordVerifiers = [...node.core.passwordVerifiers, directory];
  const { email } = await foyer.newAccount();
  const statuses = [];
  for (const password of [PASSWORD, "from the directory", "from nowhere"]) {
    statuses.push((await node.signIn(email, password)).status);
  }
  expect(statuses).toEqual([200, 200, 401]);
});

/** The owner's browser, and a sign-in elsewhere that has given the password and waits for the code. */
async function waitingAtStep() {
  const owner = await signedInBrowser(foyer);
  const { email, password } = owner;
  const code = await enrolTotp(foyer, (await foyer.signIn(email)).json.token);
  const { location, sent } = await foyer.postForm(`${SHOP}&state=the+app's+own`, {
    email,
    password,
  });
  const finish = () => useLink(foyer, location, { totpCode: code() });
  return { owner, key: sent.key, finish };
}

test("a paused sign-in is sealed, and its key resumes nothing else", async () => {
  const { key, finish } = await waitingAtStep();
  const dump = await dumpDatabase(foyer.db);
  expect([dump.includes(key), dump.includes("the app's own")]).toEqual([false, false]);
  expect((await foyer.get(`/auth/google/callback?code=any&state=${key}`)).status).toBe(400);

  const { sent } = await finish();
  expect([sent.state, (await checkToken(foyer, sent.token)).valid]).toEqual([
    "the app's own",
    true,
  ]);
});

test("the key of a sign-in that waits at a provider opens no step's page", async () => {
  const { sent } = await foyer.get("/auth/google?clientID=shop");
  expect((await foyer.get(`/auth/second-step?key=${sent.state}`)).status).toBe(404);
});

test.each([
  ["signing out the other devices", 410, (owner) => owner.post("/account/devices/sign-out")],
  [
    "a block that is lifted again",
    410,
    async ({ id }) => {
      const admin = await newAdmin(foyer);
      await admin.put(`/account?accountID=${id}`, { state: "blocked" });
      await admin.put(`/account?accountID=${id}`, { state: "active" });
    },
  ],
  [
    "deleting the account",
    404,
    async ({ id }) => (await newAdmin(foyer)).put(`/account?accountID=${id}`, { state: "deleted" }),
  ],
])("%s ends a paused sign-in", async (_, status, end) => {
  const { owner, finish } = await waitingAtStep();
  await end(owner);
  expect((await finish()).status).toBe(status);
});
