import { randomBytes } from "node:crypto";
import { afterEach, beforeAll, expect, test } from "vitest";
import { examineWebhooks } from "../../../src/core/features/delivery/examine-webhooks.ts";
import { createEndpoint } from "../../../src/core/features/delivery/manage-webhooks.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { EVENT_TYPES } from "../../../src/core/services/outbox/queue-webhook.ts";
import { DAY, HOUR, MINUTE } from "../../../src/platform/clock.ts";
import { loadCatalogues } from "../../../src/ui/messages.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { times } from "../../support/api.ts";
import { newBackend } from "../../support/backend.ts";
import { addNode, startFoyer, useFoyer } from "../../support/foyer.ts";
import { adminBrowser, alertOf, errorAt, secretsOf } from "../../support/session.ts";
import { sendForm, valuesOn } from "../../support/tasks.ts";
import { startWebhookReceiver } from "../../support/webhook-receiver.ts";

const PAGE = "/admin/settings/webhooks";

const foyer = useFoyer();
let api;

beforeAll(async () => {
  api = await newAdmin(foyer);
});

afterEach(async () => {
  await foyer.db("webhook_endpoints").delete();
  await foyer.db("outbox").whereNot({ kind: "mail" }).delete();
});

async function newEndpoint(fields = {}) {
  const receiver = await startWebhookReceiver();
  const { json } = await api.post("/webhook", { url: receiver.url, ...fields });
  const query = `?webhookID=${json.webhookID}`;
  const read = async () => (await api.get(`/webhook${query}`)).json;
  return { receiver, posts: receiver.posts, query, read, ...json };
}

const audited = (host) =>
  foyer.db("audit_events").whereLike("detail", `%${host}%`).orderBy("id").pluck("kind");

test("each endpoint gets the events that it asks for, under its own secret, from any node", async () => {
  const [all, few] = [await newEndpoint(), await newEndpoint({ types: ["account.blocked"] })];
  const account = await (await addNode(foyer)).newAccount();
  await api.put(`/account?accountID=${account.id}`, { state: "blocked" });

  await expect.poll(() => [all.posts.length, few.posts.length]).toEqual([2, 1]);
  expect(few.posts[0]).toMatchObject({ type: "account.blocked", data: { accountID: account.id } });
  expect([all, few].map(({ secret }) => few.posts[0].isSignedBy(secret))).toEqual([false, true]);

  const shown = JSON.stringify([await few.read(), await foyer.db("webhook_endpoints")]);
  expect(shown).not.toContain(few.secret);
  const kept = [
    await foyer.db("webhook_endpoints"),
    await foyer.db("audit_events"),
    foyer.logLines,
  ];
  expect(JSON.stringify(kept)).not.toContain("hush");
});

test("a reader sees no more of a URL than its host, and changes nothing", async () => {
  const member = callerWith(foyer, (await foyer.newAccount()).token);
  const reader = callerWith(foyer, await (await newBackend(foyer)).newToken({ scope: "read" }));
  const { query, receiver } = await newEndpoint();
  expect((await reader.get(`/webhook${query}`)).json.url).toBe(`http://${receiver.host}/…`);
  const changes = [
    await reader.post("/webhook", { url: `${receiver.url}2` }),
    await reader.put(`/webhook${query}`, { enabled: false }),
    await reader.post(`/webhook/secret${query}`),
    await reader.post(`/webhook/test${query}`),
    await reader.delete(`/webhook${query}`),
    await reader.post("/delivery/retry"),
  ];
  expect(changes.map(({ status }) => status)).toEqual(Array(6).fill(403));
  for (const path of ["/webhook", "/delivery", "/audit", "/audit/export"]) {
    expect((await member.get(path)).json.code, path).toBe(1410);
  }
});

test("after a rotation the old secrets sign too for a day, unless they are ended", async () => {
  const { query, posts, secret, read } = await newEndpoint();
  const secrets = [secret];
  const rotate = async (body) =>
    secrets.push((await api.post(`/webhook/secret${query}`, body)).json.secret);
  const signers = async () => {
    await api.post(`/webhook/test${query}`);
    return secrets.map(posts.at(-1).isSignedBy);
  };
  await rotate();
  foyer.clock.advance(HOUR);
  await rotate();
  expect(await signers()).toEqual([true, true, true]);
  foyer.clock.advance(DAY - HOUR);
  expect(await signers()).toEqual([false, true, true]);
  await rotate({ endOld: true });
  expect(await signers()).toEqual([false, false, false, true]);
  expect((await read()).oldSecretUntil).toBe(null);
});

test("a 410 disables an endpoint, and enabling it sends what had been waiting", async () => {
  const { receiver, posts, query, read } = await newEndpoint();
  receiver.status = 410;
  const first = await foyer.newGuest();
  await expect.poll(read).toMatchObject({
    enabled: false,
    disabledBy: "receiver",
    queue: { waiting: 0, failing: 0, abandoned: 1 },
  });
  await foyer.newGuest();
  const [stuck] = (await api.get(`/delivery${query}`)).json._embedded["ec:delivery"];
  expect(stuck).toMatchObject({ kind: "account.created", accountID: first.id, canRetry: false });
  expect((await api.post(`/delivery/retry?deliveryID=${stuck.deliveryID}`)).status).toBe(409);
  expect((await api.post(`/delivery/retry${query}`)).json).toEqual({ retried: 0 });
  expect(await examineWebhooks(foyer.core.settings, foyer.core)).toMatchObject([
    { level: "warning", text: expect.stringContaining("answered 410") },
  ]);

  receiver.status = 200;
  await times(2, () => api.put(`/webhook${query}`, { enabled: true }));
  await expect.poll(async () => (await api.get(`/delivery${query}`)).json.total).toBe(0);
  expect(posts.map(({ id }) => id)).toEqual([stuck.deliveryID, stuck.deliveryID]);
  expect(await audited(receiver.host)).toEqual([
    "webhook_created",
    "webhook_gone",
    "webhook_enabled",
  ]);
});

test("a new URL gets what the old one refused, even within its Retry-After", async () => {
  const { receiver, query, read } = await newEndpoint({ description: "Shop" });
  Object.assign(receiver, { status: 503, headers: { "retry-after": "3600" } });
  await foyer.newGuest();
  await expect.poll(read).toMatchObject({ queue: { failing: 1 } });
  await foyer.newGuest();

  const moved = await startWebhookReceiver();
  const { json } = await api.put(`/webhook${query}`, { url: moved.url, description: null });
  expect(json).toMatchObject({ url: moved.url, description: null, enabled: true });
  await expect.poll(() => moved.posts.length).toBe(2);
  expect(receiver.posts).toHaveLength(1);
});

test("deleting an endpoint drops its queue", async () => {
  const { query } = await newEndpoint();
  await api.put(`/webhook${query}`, { url: "http://127.0.0.1:1/" });
  await foyer.newGuest();
  expect((await api.get(`/delivery${query}`)).json.total).toBe(1);
  expect((await api.delete(`/webhook${query}`)).status).toBe(204);
  expect((await api.get(`/delivery${query}`)).json.total).toBe(0);
  expect((await api.delete(`/webhook${query}`)).status).toBe(404);
});

test("bad input changes nothing, and of two that race for a URL one gets it", async () => {
  const url = "https://app.example/hook";
  for (const fields of [
    {},
    { url: "ftp://app.example/" },
    { url: "https://user:password@app.example/" },
    { url: `${url}#part` },
    { url: url + "x".repeat(2000) },
    { url, types: ["account.exploded"] },
    { url, description: "two\nlines" },
    { url, enabled: "perhaps" },
  ]) {
    expect((await api.post("/webhook", fields)).status, JSON.stringify(fields)).toBe(400);
  }
  const spellings = [url, "HTTPS://App.Example:443/hook"];
  const raced = await times(2, (index) =>
    api.post("/webhook", { url: spellings[index], enabled: false }),
  );
  expect(raced.map(({ status }) => status).sort()).toEqual([201, 409]);

  const made = await times(20, (index) =>
    createEndpoint(foyer.core, OPERATOR, { url: url + index, isEnabled: false }),
  );
  expect(made.filter(({ ok }) => !ok)).toMatchObject([{ reason: "too_many_webhooks" }]);
});

test("the console shows the secret once, keeps a wrong form, and wants a fresh sign-in", async () => {
  const [admin, receiver] = [await adminBrowser(foyer), await startWebhookReceiver()];
  const typed = { url: "app.example", description: "<Shop>", types: ["group.deleted"] };
  const wrong = await admin.follow(admin.post(`${PAGE}/new`, typed));
  expect(errorAt(wrong, "url")).toMatch(/http or https URL/);
  expect(valuesOn(wrong)).toMatchObject(typed);

  const [secret] = secretsOf(await admin.follow(sendForm(admin, wrong, { url: receiver.url })));
  const base = `${PAGE}/${(await foyer.db("webhook_endpoints").first()).id}`;
  const pages = (await admin.get(PAGE)).text + (await admin.get(base)).text;
  expect([secret, "<Shop>", "&lt;Shop&gt;"].map((text) => pages.includes(text))).toEqual([
    false,
    false,
    true,
  ]);

  receiver.status = 500;
  expect(alertOf(await admin.follow(admin.post(`${base}/test`)))).toMatch(/answered 500/);
  expect(receiver.posts.map((post) => [post.type, post.isSignedBy(secret)])).toEqual([
    ["webhook.test", true],
  ]);

  foyer.clock.advance(11 * MINUTE);
  for (const path of [
    `${PAGE}/new`,
    ...["edit", "rotate", "disable", "delete"].map((name) => `${base}/${name}`),
  ]) {
    expect((await admin.post(path, { url: `${receiver.url}2` })).location, path).toContain(
      "/auth/login",
    );
  }
  expect(await audited(receiver.host)).toEqual(["webhook_created", "webhook_tested"]);
  expect((await admin.get(`${PAGE}/%00`)).status).toBe(404);
});

test("an endpoint of the environment is locked, and a 410 does not disable it", async () => {
  const receiver = Object.assign(await startWebhookReceiver(), { status: 410 });
  const node = await startFoyer({
    FOYER_WEBHOOK_URLS: receiver.url,
    FOYER_WEBHOOK_SECRET: `whsec_${randomBytes(32).toString("base64")}`,
  });
  const [admin, caller] = [await adminBrowser(node), await newAdmin(node)];
  const read = async () => (await caller.get("/webhook")).json._embedded["ec:webhook"][0];
  await expect.poll(read).toMatchObject({ enabled: true, queue: { failing: 2 } });

  const { webhookID } = await read();
  expect((await caller.delete(`/webhook?webhookID=${webhookID}`)).status).toBe(409);
  expect((await caller.post("/webhook", { url: receiver.url })).status).toBe(409);
  for (const path of [PAGE, `${PAGE}/${webhookID}`, `${PAGE}/${webhookID}/edit`]) {
    const { text } = await admin.get(path);
    expect([text.includes("FOYER_WEBHOOK_URLS"), text.includes("hush")], path).toEqual([
      true,
      false,
    ]);
  }
});

test("every type of event has its words in the form", () => {
  const { en } = loadCatalogues({});
  expect(EVENT_TYPES.filter((type) => !en[`webhookType.${type}`])).toEqual([]);
});
