import { createHmac, randomBytes } from "node:crypto";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { createGroup, editGroup } from "../../src/core/features/administration/manage-groups.ts";
import { sweep } from "../../src/core/features/installation/sweep.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { DAY, SECOND } from "../../src/platform/clock.ts";
import { newEmail, times } from "../support/api.ts";
import { runCommand } from "../support/command.ts";
import { addNode, startFoyer } from "../support/foyer.ts";
import { closeServer, freePort, listenOnLoopback } from "../support/machine.ts";
import { verifiedAccount } from "../support/mail.ts";
import { adminBrowser } from "../support/session.ts";

const KEY = randomBytes(32);

const settingsFor = (...urls) => ({
  FOYER_WEBHOOK_URLS: urls.join(","),
  FOYER_WEBHOOK_SECRET: `whsec_${KEY.toString("base64")}`,
});

/** Keeps the events whose signature is right, as the specification has it computed. */
async function startReceiver({ port = 0, status = () => 204, headers = {} } = {}) {
  const events = [];
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => "");
    const {
      "webhook-id": id,
      "webhook-timestamp": sentAt,
      "webhook-signature": signature,
    } = request.headers;
    if (
      signature ===
      `v1,${createHmac("sha256", KEY).update(`${id}.${sentAt}.${body}`).digest("base64")}`
    ) {
      events.push({ id, path: request.url, ...JSON.parse(body) });
    }
    response.writeHead(await status(events.length), { location: "/elsewhere", ...headers }).end();
  });
  const url = `http://127.0.0.1:${await listenOnLoopback(server, port)}/hook?key=a,b`;
  onTestFinished(() => closeServer(server));
  return { url, events, hangUp: () => server.closeAllConnections() };
}

test("an account's life is posted to every URL, signed, and without its secrets", async () => {
  const receivers = [await startReceiver(), await startReceiver()];
  const foyer = await startFoyer(settingsFor(...receivers.map(({ url }) => url)));
  const admin = await adminBrowser(foyer);
  const account = await verifiedAccount(foyer);
  for (const [action, fields] of [
    ["permissions", { permissions: "béta" }],
    ["block"],
    ["delete"],
  ]) {
    foyer.clock.advance(1);
    await admin.post(`/admin/accounts/${account.id}/${action}`, fields);
  }

  for (const { events } of receivers) {
    await expect.poll(() => events.length).toBe(6);
    const own = events.filter(({ data }) => data.accountID === account.id);
    const byType = Object.fromEntries(own.map(({ type, data }) => [type, data]));
    expect(byType).toMatchObject({
      "account.created": {
        email: account.email,
        emailVerified: false,
        state: "inactive",
        groups: [],
      },
      "account.verified": { emailVerified: true, state: "active" },
      "account.changed": { permissions: ["béta"] },
      "account.blocked": { state: "blocked" },
    });
    expect(byType["account.deleted"]).toEqual({ accountID: account.id });
    expect(JSON.stringify(events)).not.toMatch(/argon2|password/i);
  }
});

test("a receiver that hangs holds up no sign-up, no mail and no other receiver", async () => {
  const [stuck, quick] = [
    await startReceiver({ status: () => new Promise(() => undefined) }),
    await startReceiver(),
  ];
  const foyer = await startFoyer(settingsFor(stuck.url, quick.url));
  onTestFinished(stuck.hangUp);
  await times(8, () => verifiedAccount(foyer));
  await expect.poll(() => quick.events.length).toBe(16);
  expect(
    await foyer
      .db("outbox")
      .where("kind", "like", "webhook%")
      .pluck("id")
      .then((ids) => ids.length),
  ).toBeGreaterThanOrEqual(16);
});

test("an event outlasts weeks of outage, errors and redirects, and keeps its ID", async () => {
  const port = await freePort();
  const foyer = await startFoyer(settingsFor(`http://127.0.0.1:${port}/hook?key=hush`));
  await foyer.newGuest();
  const hasFailed = async (cause) => {
    await expect
      .poll(() => foyer.db("outbox").pluck("last_error"))
      .toEqual([expect.stringMatching(cause)]);
    foyer.clock.advance(20 * DAY);
    await sweep(foyer.core);
  };
  await expect
    .poll(() => foyer.db("outbox").pluck("last_error"))
    .toEqual([expect.stringMatching(/ECONNREFUSED/)]);
  const { events } = await startReceiver({ port, status: (count) => [500, 302, 200][count - 1] });
  foyer.clock.advance(DAY);
  await hasFailed(/answered 500/);
  await hasFailed(/answered 302/);

  await expect.poll(() => foyer.db("outbox").pluck("id")).toEqual([]);
  expect(events.map(({ id }) => id)).toEqual(Array(3).fill(events[0].id));
  expect(foyer.logLines.join()).not.toContain("hush");
});

test("what a command or either of two nodes causes is posted once", async () => {
  const { url, events } = await startReceiver();
  const foyer = await startFoyer(settingsFor(url));
  const nodes = [foyer, await addNode(foyer)];
  await times(10, (index) => nodes[index % 2].newGuest());
  await runCommand(foyer.installation, ["user", "create", newEmail()], settingsFor(url));
  foyer.clock.advance(Date.now() - foyer.clock.now());
  await expect.poll(() => foyer.db("outbox").pluck("id")).toEqual([]);
  expect([events.length, new Set(events.map(({ data }) => data.accountID)).size]).toEqual([11, 11]);
});

test("Retry-After holds back a receiver's whole queue, and no other", async () => {
  const busy = await startReceiver({
    status: (count) => (count === 1 ? 429 : 204),
    headers: { "retry-after": "120" },
  });
  const other = await startReceiver();
  const foyer = await startFoyer(settingsFor(busy.url, `${other.url}&to=Zürich;{a}`));
  await foyer.newGuest();
  const failing = () => foyer.db("outbox").whereNotNull("last_error").pluck("due_at");
  await expect.poll(failing).toEqual([foyer.clock.now() + 120 * SECOND]);

  foyer.clock.advance(119 * SECOND);
  for (const count of [2, 3]) {
    await foyer.newGuest();
    await expect.poll(() => other.events.length).toBe(count);
  }
  expect(busy.events).toHaveLength(1);
  expect(other.events[0].path).toBe("/hook?key=a,b&to=Z%C3%BCrich;{a}");

  foyer.clock.advance(SECOND);
  await expect.poll(() => busy.events.length).toBe(4);
});

test("an event that met a server error does not wait for those that are rejected", async () => {
  const isLatest = (count) => count > 8 && events[count - 1].id === events[8].id;
  const { url, events } = await startReceiver({ status: (count) => (isLatest(count) ? 500 : 400) });
  const foyer = await startFoyer(settingsFor(url));
  await times(8, () => foyer.newGuest());
  await expect.poll(() => foyer.db("outbox").where({ was_rejected: 1 })).toHaveLength(8);

  await foyer.newGuest();
  for (const [index, wait] of [1000, 2000, 4000].entries()) {
    const retry = { attempts: index + 1, due_at: foyer.clock.now() + wait };
    const failed = () => foyer.db("outbox").where(retry).whereLike("last_error", "%500");
    await expect.poll(failed).toHaveLength(1);
    foyer.clock.advance(wait);
  }
});

test("a receiver that fails at every event is tried by one after each pause", async () => {
  let status = 500;
  const { url, events } = await startReceiver({ status: () => status });
  const foyer = await startFoyer(settingsFor(url));
  const rejected = () => foyer.db("outbox").where({ was_rejected: 1 });
  await times(12, () => foyer.newGuest());
  await expect.poll(() => foyer.db("outbox").whereNotNull("last_error")).toHaveLength(12);
  // The first four looked like single cases, and have their second try.
  for (const [index, pause] of [1, 2, 4].entries()) {
    foyer.clock.advance(pause * SECOND);
    await expect.poll(() => events.length).toBe(17 + index);
    await expect.poll(rejected).toHaveLength(12);
  }
  status = 204;
  foyer.clock.advance(8 * SECOND);
  await expect.poll(() => foyer.db("outbox")).toEqual([]);
  expect(events).toHaveLength(19 + 12);
});

test("an event that its receiver chews on holds up no later one", async () => {
  const { url, events, hangUp } = await startReceiver({
    status: (count) => (count === 1 ? new Promise(() => undefined) : 204),
  });
  const foyer = await startFoyer(settingsFor(url));
  onTestFinished(hangUp);
  await foyer.newGuest();
  await expect.poll(() => events.length).toBe(1);
  await foyer.newGuest();
  await expect.poll(() => events.length).toBe(2);
  expect(await foyer.db("outbox").whereNotNull("last_error")).toEqual([]);
});

test("a group's new permissions or name are one event, whatever members it has", async () => {
  const { url, events } = await startReceiver();
  const { core } = await startFoyer(settingsFor(url));
  const { group } = await createGroup(core, OPERATOR, "Staff");
  for (const edit of [
    { permissions: ["refunds"] },
    { permissions: ["refunds"] },
    { name: "Crew" },
  ]) {
    await editGroup(core, OPERATOR, group.id, () => edit);
  }
  await expect.poll(() => events.length).toBe(2);
  const data = { groupID: group.id, name: "Staff", permissions: ["refunds"] };
  expect(events.map((event) => [event.type, event.data])).toEqual(
    expect.arrayContaining([
      ["group.changed", data],
      ["group.changed", { ...data, name: "Crew", formerName: "Staff" }],
    ]),
  );
});
