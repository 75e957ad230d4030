import { expect, test, vi } from "vitest";
import { writeRecord } from "../../src/core/flows/authorization/sign-in-record.ts";
import { lockAccount } from "../../src/core/services/accounts/store.ts";
import { rotateKey } from "../../src/core/services/keys/manage-keys.ts";
import { basic, PASSWORD, times } from "../support/api.ts";
import { BACKEND_SECRET } from "../support/clients.ts";
import { tablesOf } from "../support/dump.ts";
import { addNode, useFoyer } from "../support/foyer.ts";
import { allMailTo } from "../support/mail.ts";
import { openIdClients, relyingParty } from "../support/openid.ts";
import { checkToken, newMember, PROTOCOLS } from "../support/protocols.ts";
import { newBrowser } from "../support/session.ts";

const foyer = useFoyer({}, openIdClients());

/** A node whose batch is replaced. `batch` gets each record, and the real batch to pass it on to. */
async function nodeWith(batch) {
  const node = await addNode(foyer);
  const real = node.core.batchSignIn;
  node.core.batchSignIn = (record) => batch(record, real);
  return node;
}

/** Every row but for the numbers that the audit log draws, which a rollback does not give back. */
async function rowsIn(db) {
  const rows = {};
  for (const table of await tablesOf(db)) {
    const all = await db(table).select();
    const numberless = table === "audit_events" ? all.map(({ id: _, ...row }) => row) : all;
    // How often an account was locked is no part of what a sign-in stores.
    rows[table] = numberless.map(({ revision: _, ...row }) => JSON.stringify(row)).sort();
  }
  return rows;
}

async function rowsAfterPortableWrite(record) {
  const trx = await foyer.db.transaction();
  await lockAccount(trx, record.account.id);
  await writeRecord(trx, record);
  const rows = await rowsIn(trx);
  await trx.rollback();
  return rows;
}

const SHOP = "/auth/login?clientID=shop";

/** Each makes at least one sign-in. The second of a kind meets the tokens of the first. */
const CALLERS = {
  ...Object.fromEntries(
    Object.entries(PROTOCOLS).map(([name, { signIn }]) => [
      name,
      async (node, person) => {
        await signIn(node, person, { device_name: '"\\ é' });
        await signIn(node, person);
      },
    ]),
  ),
  "a backend": (node, { email }) =>
    node.postForm("/login", { email, password: PASSWORD }, basic("backend", BACKEND_SECRET)),
  "an app's own form, after a wrong password": async (node, { email }) => {
    await node.postForm(SHOP, { email, password: "wrong" });
    await node.postForm(SHOP, { email, password: PASSWORD }, { "user-agent": '"\\ é' });
  },
  "a hosted page, twice in one browser": async (node, person) => {
    const browser = newBrowser(node);
    await browser.signIn(person, SHOP);
    await browser.signIn(person);
  },
  "an OpenID client, twice in one browser": async (node, person) => {
    const [app, browser] = [await relyingParty(node, "wiki"), newBrowser(node)];
    await browser.signIn(person);
    await app.signIn(browser);
    await app.signIn(browser);
  },
  "a hosted page, after someone else in that browser": async (node, person) => {
    const browser = newBrowser(node);
    await browser.signIn(person, SHOP);
    await browser.signIn(await foyer.newAccount(), SHOP);
    await browser.signIn(person, SHOP);
  },
};

test.each(Object.keys(CALLERS))("the batch writes the portable rows for %s", async (caller) => {
  const person = await newMember(foyer);
  const writes = [];
  const node = await nodeWith(async (record, real) => {
    // The sender changes the outbox for as long as there is mail in it.
    await allMailTo(foyer, person.email);
    const [before, portable] = [await rowsIn(foyer.db), await rowsAfterPortableWrite(record)];
    const isWritten = await real(record);
    writes.push({ isWritten, before, portable, batched: await rowsIn(foyer.db) });
    foyer.clock.advance(1);
    return isWritten;
  });
  await CALLERS[caller](node, person);

  expect(writes).not.toEqual([]);
  for (const { isWritten, before, portable, batched } of writes) {
    expect(isWritten).toBe(true);
    expect(batched).not.toEqual(before);
    expect(batched).toEqual(portable);
  }
});

/** Holds back the records of `count` sign-ins, and hands them to `write` together. */
function nodeGathering(count, write) {
  const records = [];
  let written;
  return nodeWith(async (record, real) => {
    records.push(record);
    await vi.waitUntil(() => records.length >= count, 20_000);
    written ??= write(records, (all) => Promise.all(all.map(real)));
    return (await written)[records.indexOf(record)];
  });
}

test("of sign-ins that share a commit, a changed or locked account spoils no other", async () => {
  const [steady, changed, locked] = await times(3, () => foyer.newAccount());
  const people = [steady, changed, locked, steady];
  const verdicts = [];
  const node = await nodeGathering(people.length, async (records, writeAll) => {
    const idOf = ({ id }) => records.find(({ account }) => account.uuid === id).account.id;
    await foyer.db.transaction((trx) => lockAccount(trx, idOf(changed)));
    const written = await foyer.db.transaction(async (trx) => {
      await lockAccount(trx, idOf(locked));
      return writeAll(records);
    });
    verdicts.push(...records.map(({ account }, index) => [account.uuid, written[index]]));
    return written;
  });

  const answers = await Promise.all(people.map(({ email }) => node.signIn(email)));
  expect(verdicts.sort()).toEqual(people.map(({ id }) => [id, id === steady.id]).sort());
  // The others have taken the lock instead.
  for (const [index, { json }] of answers.entries()) {
    expect((await checkToken(foyer, json.token)).accountID).toBe(people[index].id);
  }
});

test.each([
  ["signal", 3],
  ["swiftarr", 1],
])("%s sign-ins in one batch leave one live token", async (protocol, handedOut) => {
  const person = await newMember(foyer);
  const node = await nodeGathering(3, (records, writeAll) => writeAll(records));
  const answers = await times(3, () => PROTOCOLS[protocol].signIn(node, person));

  const tokens = [...new Set(answers.map(({ token }) => token))];
  const checks = await Promise.all(tokens.map((token) => checkToken(foyer, token)));
  expect([tokens.length, checks.filter(({ valid }) => valid).length]).toEqual([handedOut, 1]);
});

test("of two records that replace an account's tokens, the later batch takes none", async () => {
  const person = await newMember(foyer);
  const written = [];
  const node = await nodeGathering(2, async (records, writeAll) => {
    for (const record of records) {
      written.push(...(await writeAll([record])));
    }
    return written;
  });
  await times(2, () => PROTOCOLS.signal.signIn(node, person));
  expect(written).toEqual([true, false]);
});

test("a token that an earlier key has signed is not written", async () => {
  const { email } = await foyer.newAccount();
  const written = [];
  const node = await nodeWith(async (record, real) => {
    written.push(await real(record));
    return written.at(-1);
  });
  const { kid } = await rotateKey(foyer.core);
  for (const { json } of [await node.signIn(email), await node.signIn(email)]) {
    expect(JSON.parse(Buffer.from(json.token.split(".")[0], "base64url")).kid).toBe(kid);
  }
  expect(written).toEqual([false, true]);
});
