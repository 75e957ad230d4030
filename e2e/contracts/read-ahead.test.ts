import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { overviewOf, readAheadForAccount } from "../../src/core/features/account/read-account.ts";
import { createGroup, setGroups } from "../../src/core/features/administration/manage-groups.ts";
import { endEveryonesDevices } from "../../src/core/features/devices/end-devices.ts";
import { endEveryonesTokens } from "../../src/core/features/devices/store.ts";
import { readAheadForToken } from "../../src/core/features/openid/read-ahead.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { findAccountByUuid, lockAccount } from "../../src/core/services/accounts/store.ts";
import { findApis } from "../../src/core/services/clients/find-api.ts";
import { findAnyParty } from "../../src/core/services/clients/find-client.ts";
import { findGroupNames } from "../../src/core/services/groups/member-store.ts";
import { tokenById } from "../../src/core/services/tokens/find-store.ts";
import { connect } from "../support/account-page.ts";
import { basic, bearer, newEmail, times } from "../support/api.ts";
import { asClient, edit } from "../support/apis.ts";
import { codeFlow, TOKEN_USES, useFullInstallation } from "../support/busy-paths.ts";
import { addNode } from "../support/foyer.ts";
import { askForChange, resetPassword } from "../support/mail.ts";
import { OPENID_SECRET } from "../support/openid.ts";
import { googleUser } from "../support/providers.ts";
import { signedInBrowser } from "../support/session.ts";

const foyer = useFullInstallation();

const everyUse = (person) =>
  Object.entries(TOKEN_USES).reduce(
    async (earlier, [name, prepare]) => ({
      ...(await earlier),
      [name]: await prepare(foyer, person),
    }),
    {},
  );

async function admittedBy(node, uses) {
  const admitted = await Promise.all(Object.values(uses).map((use) => use(node)));
  return Object.keys(uses).filter((_, index) => admitted[index]);
}

describe("nothing outlives its request", () => {
  test.each([
    ["a block", (person) => edit(foyer, person, { state: "blocked" })],
    ["leaving the group", (person) => setGroups(foyer.core, OPERATOR, person.id, () => [])],
    ["a reset", ({ email }) => resetPassword(foyer, email, "another long passphrase")],
  ])("%s holds for the very next use of each token, at another node", async (_, change) => {
    const node = await addNode(foyer, { FOYER_URL: foyer.url });
    const person = await foyer.newPerson();
    const uses = await everyUse(person);
    expect(await admittedBy(node, uses)).toEqual(Object.keys(uses));
    await change(person);
    expect(await admittedBy(node, uses)).toEqual([]);
  });

  test("a transaction reads afresh what its request has read before", async () => {
    const person = await foyer.newPerson();
    const { access_token: id } = await codeFlow(foyer, person);
    const { db } = await readAheadForToken(foyer.core, { access: { kind: "AccessToken", id } });
    const account = await findAccountByUuid(db, person.id);
    await setGroups(foyer.core, OPERATOR, person.id, () => []);
    expect(await findGroupNames(db, account.id)).toHaveLength(3);
    expect(await db.transaction((trx) => findGroupNames(trx, account.id))).toEqual([]);
  });
});

test("what is read ahead is what the stores would have read", async () => {
  const person = await signedInBrowser(foyer);
  const names = ["zebra", "Émile", "Zoo \\ 2"];
  const groups = await times(3, (n) =>
    createGroup(foyer.core, OPERATOR, names[n], { permissions: ["a"] }),
  );
  await setGroups(foyer.core, OPERATOR, person.id, () => groups.map(({ group }) => group.id));
  await connect(person, "google", googleUser({ name: 'A "b" \\ 𝒞' }));
  const { token } = (await foyer.signIn(person.email)).json;
  await askForChange(foyer, { email: person.email, token }, newEmail());

  const read = async (core) => overviewOf(core, await findAccountByUuid(core.db, person.id));
  const overview = await read(foyer.core);
  expect(overview).toMatchObject({ hasPendingEmail: true, identities: [{}], groups: [{}, {}, {}] });
  expect(await read(await readAheadForAccount(foyer.core, token))).toEqual(overview);

  const ahead = await readAheadForToken(foyer.core, {}, "app");
  const readClients = async (core) => [
    await findAnyParty(core, "app"),
    await findApis(core, core.db),
  ];
  expect(await readClients(ahead)).toEqual(await readClients(foyer.core));
});

describe("requests that share a statement", () => {
  test("each get their own answer, whatever the others have sent", async () => {
    const people = await times(3, () => foyer.newPerson());
    const tokens = await times(3, async (n) => (await codeFlow(foyer, people[n])).access_token);
    const odd = ["\0", "\ud800", "'", "x".repeat(5000)];
    const answers = await times(24, async (n) => {
      const token = tokens[n % 4] ?? "unknown";
      const [own, hostile] = await Promise.all([
        foyer.get("/oidc/userinfo", bearer(token)),
        foyer.postForm("/oidc/introspect", { token }, basic(odd[n % 4], OPENID_SECRET)),
      ]);
      return [own.json.sub, hostile.status < 500];
    });
    expect(answers).toEqual(answers.map((_, n) => [people[n % 4]?.id, true]));
  });

  test("one whose value the database refuses fails alone", async () => {
    const [{ id }] = await foyer.db("tokens").limit(1);
    const [odd, sound] = await Promise.allSettled(
      ["no uuid", id].map((one) => tokenById(foyer.db, one)),
    );
    expect([odd.value, sound.value.id]).toEqual([undefined, id]);
  });

  test("many refreshes of a few tokens at two nodes all get an answer that works", async () => {
    const [nodes, person] = [[foyer, await addNode(foyer)], await foyer.newPerson()];
    const tokens = await times(3, () => codeFlow(foyer, person));
    const refresh = ({ refresh_token }, node) =>
      asClient(node, "app").post("/oidc/token", { grant_type: "refresh_token", refresh_token });
    const answers = await times(24, (n) => refresh(tokens[n % 3], nodes[n % 2]));
    const uses = await times(24, (n) =>
      foyer.get("/oidc/userinfo", bearer(answers[n].json.access_token)),
    );
    expect(uses.map(({ json }) => json.sub)).toEqual(uses.map(() => person.id));
  });
});

describe("between a request's read and its write", () => {
  /** A node that lets `meanwhile` happen before it writes its first sign-in. */
  async function nodeWith(meanwhile) {
    const node = await addNode(foyer);
    const write = node.core.batchSignIn;
    node.core.batchSignIn = async (record) => {
      node.core.batchSignIn = write;
      await meanwhile(record);
      return write(record);
    };
    return node;
  }

  const authorize = async (node, { cookies }) => {
    const query = "client_id=app&response_type=code&scope=openid&prompt=none";
    const cookie = `foyer_session=${cookies.get("foyer_session")}`;
    return (await node.get(`/oidc/authorize?${query}`, { cookie })).sent;
  };

  test.each([
    ["a sign-out", (person) => person.post("/account/sign-out")],
    ["the end of everyone's sessions", () => endEveryonesDevices(foyer.core)],
  ])("%s leaves the app without a code", async (_, end) => {
    const person = await foyer.newPerson();
    const node = await nodeWith(() => end(person));
    expect(await authorize(node, person)).toMatchObject({ error: "interaction_required" });
  });

  test("so does an end of everyone's sessions that is still under way", async () => {
    const person = await foyer.newPerson();
    let ending;
    const node = await nodeWith(
      () =>
        new Promise((resolve) => {
          ending = foyer.db.transaction(async (trx) => {
            resolve(await endEveryonesTokens(trx, foyer.clock.now()));
            await sleep(200);
          });
        }),
    );
    expect(await authorize(node, person)).toMatchObject({ error: "interaction_required" });
    await ending;
  });

  test("a sign-in that the database refuses does not fail those beside it", async () => {
    const [person, node] = [await foyer.newPerson(), await addNode(foyer)];
    const write = node.core.batchSignIn;
    node.core.batchSignIn = async (record) => {
      const tokens = [record.tokens[0], record.tokens[0]];
      const [, own] = await Promise.allSettled([write({ ...record, tokens }), write(record)]);
      return own.value ?? Promise.reject(own.reason);
    };
    expect(await authorize(node, person)).toHaveProperty("code");
  });

  test("a second tab's grant makes one sign-in with this one", async () => {
    const person = await foyer.newPerson();
    const node = await nodeWith(() => authorize(foyer, person));
    expect(await authorize(node, person)).toHaveProperty("code");
    const { id } = await findAccountByUuid(foyer.db, person.id);
    const atApp = { account_id: id, client_id: "app" };
    expect(await foyer.db("tokens").where(atApp).distinct("sid")).toHaveLength(1);
    expect(await foyer.db("audit_events").where(atApp)).toHaveLength(1);
  });

  test("any other change of the account costs nothing but time", async () => {
    const lock = ({ account }) => foyer.db.transaction((trx) => lockAccount(trx, account.id));
    const answer = await authorize(await nodeWith(lock), await foyer.newPerson());
    expect(answer).toHaveProperty("code");
  });
});

test("tokens from before they named their grant's row go on working", async () => {
  const person = await foyer.newPerson();
  const uses = await everyUse(person);
  await foyer.db("openid_records").update({ grant_id: null, turn: null });
  for (const _ of ["as stored", "after a refresh"]) {
    expect(await admittedBy(foyer, uses)).toEqual(Object.keys(uses));
  }
});
