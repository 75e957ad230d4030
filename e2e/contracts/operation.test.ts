import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { sweep } from "../../src/core/features/installation/sweep.ts";
import { createFoyer } from "../../src/foyer.ts";
import { listen } from "../../src/http/server.ts";
import { bearer, from, newEmail, PASSWORD, tally, times } from "../support/api.ts";
import { addNode, startFoyer, useFoyer } from "../support/foyer.ts";
import { freePort } from "../support/machine.ts";
import { allMailTo, askForChange, useLink } from "../support/mail.ts";
import { checkToken, newMember, PROTOCOLS } from "../support/protocols.ts";

const DAY = 86_400_000;
const foyer = useFoyer();

test("metrics exist only with a token, are only for it, and name routes, not paths", async () => {
  expect((await foyer.get("/metrics")).status).toBe(404);
  const token = "a token for the scraper";
  const node = await addNode(foyer, { FOYER_METRICS_TOKEN: token });
  await node.newAccount();
  await node.get("/made-up");

  expect((await node.get("/metrics", bearer("a guess"))).status).toBe(401);
  const { text } = await node.get("/metrics", bearer(token));
  expect(text).toContain('_count{method="POST",route="/auth/signup",status="200"} 1');
  expect(text).toMatch(/^foyer_outbox_mails\{state="failing"\} 0$/m);
  expect(text).not.toContain("made-up");
});

test("a request's ID is in its answer and its log line, and comes only from a trusted proxy", async () => {
  const given = { "x-request-id": "from-the-proxy-1" };
  const own = (await foyer.get("/", given)).headers.get("x-request-id");
  expect(own).toMatch(/^[\da-f-]{36}$/);
  expect(foyer.logLines.join("")).toContain(`"requestId":"${own}"`);
  const proxied = await addNode(foyer, { FOYER_TRUST_PROXY: "1" });
  expect((await proxied.get("/", given)).headers.get("x-request-id")).toBe("from-the-proxy-1");
});

test("past the hash queue's limit a sign-in is 503 with Retry-After, in every protocol", async () => {
  const member = await newMember(foyer);
  const node = await addNode(foyer, { FOYER_HASH_QUEUE: "2" });
  const answers = await times(40, () => node.signIn(member.email));
  const statuses = answers.map(({ status, headers }) => `${status} ${headers.get("retry-after")}`);
  expect(Object.keys(tally(statuses)).sort()).toEqual(["200 null", "503 2"]);

  const refusals = await Promise.all(
    Object.values(PROTOCOLS).map((protocol) => times(20, () => protocol.signIn(node, member))),
  );
  expect(refusals.map((all) => all.some(({ token }) => !token))).not.toContain(false);
  expect(node.logLines.filter((line) => line.includes('"level":"error"'))).toEqual([]);
});

test.each([
  ["sends nothing", ""],
  ["stops in its headers", "GET / HTTP/1.1\r\nHost: x\r\n"],
  ["stops in its body", "POST /login HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\na"],
  [
    "sends a target that is no URL",
    "GET http://[ HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n",
  ],
])("a client that %s is turned away", async (_, sent) => {
  const port = await freePort();
  const patience = { headersTimeout: 200, requestTimeout: 300 };
  onTestFinished((await listen(await createFoyer(foyer.core), "127.0.0.1", port, patience)).stop);
  const socket = connect(port, "127.0.0.1");
  socket.write(sent);
  expect(`${await once(socket, "data")}`).toMatch(/^HTTP\/1.1 40[08]/);
});

test("parallel token checks each get their own answer", async () => {
  const accounts = await times(6, () => foyer.newAccount());
  await foyer.postJson("/auth/logout?clientID=rest", {}, bearer(accounts[0].token));
  const checks = await times(60, (index) => checkToken(foyer, accounts[index % 6].token));
  expect(checks.map(({ accountID }) => accountID)).toEqual(
    checks.map((_, index) => (index % 6 === 0 ? undefined : accounts[index % 6].id)),
  );
});

test("the sweep removes what is dead, in batches, and leaves what lives", async () => {
  const node = await startFoyer({ FOYER_TRUST_PROXY: "1" });
  const member = await newMember(node);
  const guest = await node.newGuest();
  const gorb = (await node.postJson("/v1/login", member)).json;
  await node.signIn(member.email, "a wrong guess", from("192.0.2.1"));
  await useLink(node, (await askForChange(node, member, newEmail())).confirm);
  await allMailTo(node, member.email);
  const [{ id: _, ...row }] = await node.db("tokens").where({ purpose: "verify-email" });
  for (let batch = 0; batch < 6; batch++) {
    await node.db("tokens").insert(
      Array.from({ length: 200 }, () => ({
        ...row,
        id: crypto.randomUUID(),
        hash: crypto.randomUUID(),
      })),
    );
  }
  const count = async (table) => (await node.db(table).count({ rows: "*" }))[0].rows;
  expect(await sweep(node.core)).toBe(0);

  node.clock.advance(20 * DAY);
  expect(await sweep(node.core)).toBeGreaterThan(1200);
  const tables = ["tokens", "sign_in_sources", "stranger_failures", "email_changes", "mail_quotas"];
  expect(await Promise.all(tables.map(count))).toEqual([4, 2, 0, 0, 0]);
  expect([
    (await checkToken(node, member.token)).valid,
    (await checkToken(node, guest.token)).valid,
  ]).toEqual([true, true]);
  expect((await node.postJson("/v1/refresh", gorb)).status).toBe(200);
  expect((await node.signUp(member.email, PASSWORD)).status).toBe(200);
});
