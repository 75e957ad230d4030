import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { outboxState } from "../../src/core/features/installation/health.ts";
import { keepDailyCounts } from "../../src/core/services/audit/daily-counts.ts";
import { queueOfEndpoint } from "../../src/core/services/outbox/queues.ts";
import { hostedPages } from "../../src/pages/routes.ts";
import { MINUTE } from "../../src/platform/clock.ts";
import { LONGEST_WAIT } from "../../src/platform/database/driver.ts";
import { noteErasure } from "../../src/platform/database/erasure.ts";
import { closeReader, openReader } from "../../src/platform/database/reader.ts";
import { connectSqlite } from "../../src/platform/database/sqlite.ts";
import { DatabaseFault } from "../../src/platform/database-fault.ts";
import { createLog } from "../../src/platform/log.ts";
import { entrecodeProtocol } from "../../src/protocols/entrecode/routes.ts";
import { newAdmin, newInvite } from "../support/admin.ts";
import { defineAttributes } from "../support/attributes.ts";
import { filesHolding } from "../support/files.ts";
import { startFoyer } from "../support/foyer.ts";
import { makeTempFolder, removeFolder } from "../support/machine.ts";
import { groupOf, idleWebhook } from "../support/roles.ts";
import { adminBrowser, signedInBrowser } from "../support/session.ts";
import { watchStatements } from "../support/statements.ts";

/** Their rows are made by the operator, or capped. Any other table is taken to grow. */
const SMALL_TABLES = [
  ...["clients", "attributes", "webhook_endpoints", "account_groups", "signing_keys"],
  ...["settings", "settings_version", "account_counts", "daily_counts"],
];

/** An index that begins with one of these leads to one row, or to the few of one account. */
const NARROW = /\((?:rowid|id|uuid|hash|\w+_key|\w+_id|used_by)=\?/;
const WIDE = /\((?:group|client|actor|actor_client)_id=\?(?! AND account_id=)/;

/** They are narrow all the same: a probe of `readerFor`, and knex's way to say `in ()`. */
const BOUNDED = /^select 1 from .* limit \? offset \?$|where 1 = \?$/;

const ID_OF_N = "printf('%08d-0000-4000-8000-000000000000', n)";

const FILTERS = {
  "/account": [
    "email~=a",
    "search=user",
    "state=active",
    "language=en&sort=-name",
    "page=200",
    "email=a@example.com&state=active&sort=-name",
  ],
  "/admin/accounts": ["q=user", "show=blocked", "show=privileged"],
  "/audit": ["account=xample", "clientID=shop", "kind=signed_in"],
  "/admin/audit": ["account=xample", "clientID=shop", "kind=signed_in"],
  "/delivery": ["state=failing", "channel=mail"],
};

/** Each step of a plan on this thread that goes through more rows as a table grows. */
async function growingReadsOf(foyer, work) {
  const reads = new Map();
  const note = (sql, values, { reader, database }) =>
    reader && reads.set(sql, { database, values });
  await watchStatements(foyer, note, work);
  return [...reads].flatMap(([sql, { database, values }]) => {
    const tables = database.pragma("table_list").map(({ name }) => name);
    const plan = BOUNDED.test(sql)
      ? []
      : database.prepare(`explain query plan ${sql}`).all(...values);
    return plan
      .map(({ detail }) => [detail, /^(?:SCAN|SEARCH) (\w+)/.exec(detail)?.[1]])
      .filter(([, table]) => tables.includes(table) && !SMALL_TABLES.includes(table))
      .filter(([detail]) => !NARROW.test(detail) || WIDE.test(detail))
      .map(([detail]) => `${detail}: ${sql}`);
  });
}

function addBusyDay({ db, clock }) {
  return db.raw(
    `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 600)
     insert into audit_events (kind, at) select kind, at from numbers,
       (select 'signed_in' as kind union select 'sign_in_failed'), (select ? as at union select ?)`,
    // The day before stays open for some minutes after midnight.
    [clock.now(), clock.now() - 10 * MINUTE],
  );
}

/** More members and deliveries than `readerFor` leaves on this thread. */
async function addCrowd({ db }, group, webhook) {
  const numbers =
    "with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 600)";
  await db.raw(
    `${numbers} insert into accounts (uuid, state, language, permissions, created_at)
     select ${ID_OF_N}, 'active', 'de', '[]', n from numbers`,
  );
  await db.raw(
    "insert into group_members (group_id, account_id) select ?, id from accounts where language = 'de'",
    [group.id],
  );
  await db.raw(
    `${numbers} insert into outbox (id, kind, attempts, created_at)
     select ${ID_OF_N}, ?, 1, n from numbers`,
    [queueOfEndpoint(webhook.id)],
  );
}

// The routes come from the routers, so a new list is tried without being named here.
test("no page of the console and no resource reads a growing table on the main thread", async () => {
  const foyer = await startFoyer();
  const [browser, api, person] = [
    await adminBrowser(foyer),
    await newAdmin(foyer),
    await signedInBrowser(foyer),
  ];
  const group = await groupOf(foyer, "Staff", [person]);
  const webhook = (await idleWebhook(foyer)).endpoint;
  const client = {
    clientID: "wiki",
    callbackURL: "https://wiki.example/",
    allowedGroups: ["Staff"],
  };
  await api.post("/client", client);
  await defineAttributes(foyer, [{ name: "plan" }]);
  await newInvite(foyer);
  const ids = { groups: group.id, webhooks: webhook.id, attributes: "plan" };
  const named = `accountID=${person.id}&groupID=${group.id}&clientID=wiki&id=wiki&name=plan`;
  const addresses = [...hostedPages(foyer.core), ...entrecodeProtocol(foyer.core)]
    .flatMap(({ router }) => router?.stack ?? [])
    .filter(({ methods }) => methods.includes("GET"))
    .map(({ path }) => path)
    .filter((path) => /^\/(?!auth|schema|relations|problems|account\/sign-out)/.test(path))
    .flatMap((path) => ["", named, ...(FILTERS[path] ?? [])].map((query) => `${path}?${query}`))
    .map((path) =>
      path.replace(/([\w-]+)\/:\w+/g, (_, kind) => `${kind}/${ids[kind] ?? person.id}`),
    );
  // `readerFor` leaves a day with few events on this thread. So past days are counted now, and
  // those that are still open get many.
  await keepDailyCounts(foyer.core);
  await addBusyDay(foyer);
  await addCrowd(foyer, group, webhook);

  const growing = await growingReadsOf(foyer, async () => {
    for (const address of addresses) {
      const { status } = await (address.startsWith("/admin") ? browser : api).get(address);
      expect(status, address).toBeLessThan(500);
    }
    await api.post("/client/lock-outs?clientID=wiki", { ...client, requireSecondFactor: true });
    await api.post(`/account/export?accountID=${person.id}`);
  });
  expect(addresses.length).toBeGreaterThan(150);
  expect(growing).toEqual([]);

  // The same check has to notice a list that is not on the reader.
  const { reader } = foyer.core;
  foyer.core.reader = foyer.db;
  const misplaced = await growingReadsOf(foyer, () => api.get("/account?language=en"));
  foyer.core.reader = reader;
  expect(misplaced).toContainEqual(expect.stringContaining("SCAN accounts"));
});

test("timers and a person's own pages start no thread, unless they have many rows to read", async () => {
  const foyer = await startFoyer();
  const person = await signedInBrowser(foyer);
  await addBusyDay(foyer);
  const reads = [];
  foyer.core.reader.on("query", ({ sql }) => reads.push(sql));
  await keepDailyCounts(foyer.core);
  await outboxState(foyer.core);
  expect((await person.get("/account")).status).toBe(200);
  expect(reads).toEqual([]);

  await foyer.db.raw(
    `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 600)
     insert into tokens (id, hash, account_id, purpose, protocol, issued_at)
     select n, n, id, 'access', 'auth1', n from numbers, accounts where uuid = ?`,
    [person.id],
  );
  expect((await person.get("/account")).status).toBe(200);
  expect(reads.join()).toContain("`tokens`");
});

test("an app's look-ups, and the answers to its changes, do not queue behind the console", async () => {
  const foyer = await startFoyer();
  const [api, person] = [await newAdmin(foyer), await signedInBrowser(foyer)];
  const reads = [];
  foyer.core.reader.on("query", ({ sql }) => reads.push(sql));
  expect((await api.get(`/account?email=${person.email}`)).text).toContain(person.id);
  const members = { "ec:account": [{ accountID: person.id }] };
  const group = await api.post("/group", { name: "Staff", _embedded: members });
  expect(group.text).toContain(person.email);
  expect((await idleWebhook(foyer)).endpoint.queue).toMatchObject({ failing: 0 });
  expect(reads).toEqual([]);
});

test.each(["/group?size=1000", "/admin/groups"])(
  "%s lets other requests in between its small reads",
  async (address) => {
    const foyer = await startFoyer();
    const caller = await (address.startsWith("/admin") ? adminBrowser : newAdmin)(foyer);
    await foyer.db.raw(
      `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 1000)
       insert into account_groups (id, name, name_key, created_at)
       select ${ID_OF_N}, 'Team ' || n, 'team ' || n, n from numbers`,
    );
    let inThisTurn = 0;
    let most = 0;
    const note = () => {
      if (inThisTurn++ === 0) {
        setImmediate(() => {
          inThisTurn = 0;
        });
      }
      most = Math.max(most, inThisTurn);
    };
    await watchStatements(foyer, note, async () => {
      expect((await caller.get(address)).text).toContain("Team 1000");
    });
    expect(most).toBeGreaterThan(0);
    expect(most).toBeLessThan(500);
  },
);

test("a deep page of accounts has whole accounts, in the order that was asked for", async () => {
  const foyer = await startFoyer();
  const api = await newAdmin(foyer);
  await foyer.db.raw(
    `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 1010)
     insert into accounts (uuid, state, name, language, permissions, created_at)
     select ${ID_OF_N}, 'active', printf('%04d', n), 'de', '[]', n
     from numbers`,
  );
  const { json } = await api.get("/account?language=de&sort=-name&size=3&page=335");
  expect(json.total).toBe(1010);
  expect(json._embedded["ec:account"].map(({ name }) => name)).toEqual(["0008", "0007", "0006"]);
});

async function openBoth() {
  const folder = makeTempFolder();
  const file = join(folder, "test.sqlite");
  const log = createLog("error", { write: () => undefined });
  const db = await connectSqlite(file, log);
  await db.raw("create table notes (text)");
  const handles = { db, reader: await openReader(db, log) };
  const close = () => closeReader(handles).then(() => db.destroy());
  onTestFinished(() => close().then(() => removeFolder(folder)));
  return { ...handles, folder, file, close };
}

/** It holds its snapshot for some tenths of a second. */
const SLOW_COUNT = `with recursive numbers (n) as (
    select count(*) from notes union all select n + 1 from numbers where n < 2000000
  ) select min(n) as notes from numbers`;

/** Resolves once the thread has been given the statement. */
async function beginSlowCount(reader) {
  await reader("notes");
  const sent = new Promise((resolve) => reader.once("query", resolve));
  const counted = reader.raw(SLOW_COUNT).then(([{ notes }]) => notes);
  await sent;
  return { counted };
}

test("the reader sees each commit, in any number of rows, and cannot write", async () => {
  const { db, reader } = await openBoth();
  expect(await reader("notes")).toEqual([]);
  const texts = Array.from({ length: 450 }, (_, index) => `«${index}» 😀\0"`);
  await db("notes").insert(texts.map((text) => ({ text })));
  expect(await reader("notes").pluck("text")).toEqual(texts);

  const fault = await reader.raw("delete from notes returning text").catch((error) => error);
  expect(fault).toBeInstanceOf(DatabaseFault);
  expect(fault.code).toBe("SQLITE_READONLY");
});

test("a file that cannot be opened is a fault, and is tried again", async () => {
  const { reader, file } = await openBoth();
  renameSync(file, `${file}.away`);
  await expect(reader("notes")).rejects.toMatchObject({ code: "SQLITE_CANTOPEN" });
  renameSync(`${file}.away`, file);
  expect(await reader("notes")).toEqual([]);
});

test("a read that is late is a fault, and the next gets its own rows", async () => {
  const { reader } = await openBoth();
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  const late = reader.raw(SLOW_COUNT).catch((error) => error);
  await new Promise((resolve) => reader.once("query", resolve));
  vi.advanceTimersByTime(LONGEST_WAIT);
  vi.useRealTimers();
  expect(await late).toBeInstanceOf(DatabaseFault);
  expect(await reader.raw("select 7 as seven")).toEqual([{ seven: 7 }]);
});

test("what is erased during a read is in no file once that read has ended", async () => {
  const { db, reader, folder } = await openBoth();
  await db("notes").insert({ text: "ottoline" });
  const { counted } = await beginSlowCount(reader);
  await db.transaction(async (trx) => {
    await trx("notes").delete();
    noteErasure(trx);
  });
  await counted;
  expect(filesHolding(folder, "ottoline")).toEqual([]);
});

test("closing waits for the read under way, and leaves no WAL behind", async () => {
  const { reader, file, close } = await openBoth();
  const { counted } = await beginSlowCount(reader);
  await close();
  expect(await counted).toBe(0);
  expect(existsSync(`${file}-wal`)).toBe(false);
});
