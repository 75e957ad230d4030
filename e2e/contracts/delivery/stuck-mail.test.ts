import { afterAll, beforeAll, expect, test } from "vitest";
import { sweep } from "../../../src/core/features/installation/sweep.ts";
import { DAY } from "../../../src/platform/clock.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { newEmail, times } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { allMailTo, askForChange, verifiedAccount } from "../../support/mail.ts";
import { adminBrowser, find, headingOf } from "../../support/session.ts";
import { reply, startSmtpServer } from "../../support/smtp-server.ts";
import { sendForm } from "../../support/tasks.ts";

const UNKNOWN = "550 5.1.1 No such user <b>";
const FULL = "452 4.2.2 Mailbox full";

/** What the server answers to an address, if it does not take it. A promise delays the answer. */
const answers = new Map();
const smtp = await startSmtpServer({
  onRcptTo: async ({ address }, _, done) => done(reply(await answers.get(address))),
});
const foyer = useFoyer(smtp.env);
let api;

beforeAll(async () => {
  foyer.smtp = smtp;
  api = await newAdmin(foyer);
});
afterAll(smtp.stop);

const mailsOf = async ({ id }) =>
  (await api.get(`/account/mails?accountID=${id}&size=50`)).json._embedded["ec:account/mail"];
const sentTo = ({ email }) => smtp.received.filter(({ recipients }) => recipients.includes(email));
const askForReset = ({ email }) => foyer.postJson("/auth/password-reset?clientID=shop", { email });

/** A new account whose first mail has met this answer. */
async function unreachable(answer) {
  const email = newEmail();
  answers.set(email, answer);
  const account = await foyer.newAccount({ email });
  await expect.poll(async () => (await mailsOf(account))[0].cause).not.toBe(null);
  const [mail] = await mailsOf(account);
  return { ...account, mail, query: `?deliveryID=${mail.mailID}` };
}

test("a bounced mail shows why, and retries that race send it once", async () => {
  const account = await unreachable(UNKNOWN);
  const { mail, email, query } = account;
  expect(mail).toMatchObject({ kind: "verify", to: email, fate: "bounced" });
  const admin = await adminBrowser(foyer);
  const { text } = await admin.get("/admin/delivery?state=abandoned");
  expect(text).toMatch(
    new RegExp(`${email}.*confirm the email address.*No such user &lt;b&gt;`, "s"),
  );

  let release;
  answers.set(email, new Promise((resolve) => (release = resolve)));
  expect((await api.post("/delivery/retry?deliveryID=")).status).toBe(400);
  expect((await api.post("/delivery/retry", { webhookID: null })).status).toBe(400);
  const retries = await times(4, () => api.post(`/delivery/retry${query}`));
  await expect.poll(async () => (await api.get(`/delivery${query}`)).json.attempts).toBe(2);
  retries.push(await api.post(`/delivery/retry${query}`));
  expect(retries.map(({ json }) => json.retried).sort()).toEqual([0, 0, 0, 0, 1]);
  expect((await api.delete(`/delivery${query}`)).status).toBe(409);
  expect(await mailsOf(account)).toMatchObject([{ fate: "waiting" }]);

  release();
  expect(await allMailTo(foyer, email)).toHaveLength(1);
  expect(await mailsOf(account)).toMatchObject([{ fate: "sent", cause: null }]);
  expect(headingOf(await admin.get(`/admin/delivery/retry${query}`))).toMatch(/left the outbox/);
  const key = /key=([\w-]+)/.exec(sentTo(account)[0].links[0])[1];
  expect(text + JSON.stringify(await foyer.db("mail_log"))).not.toContain(key);
});

test("the console retries all that fit its filter, and discards one", async () => {
  const [first, second, discarded] = [
    await unreachable(FULL),
    await unreachable(FULL),
    await unreachable(FULL),
  ];
  const bounced = await unreachable(UNKNOWN);
  expect(first.mail).toMatchObject({
    fate: "waiting",
    cause: expect.stringContaining("Mailbox full"),
  });
  answers.clear();

  const admin = await adminBrowser(foyer);
  const question = await admin.get(`/admin/delivery/discard${discarded.query}`);
  expect(question.text).toContain(discarded.email);
  await sendForm(admin, question);
  const list = await admin.get("/admin/delivery?state=failing");
  const retryAll = find(list, /href="([^"]+retry\?state=failing)"/);
  expect((await admin.get(retryAll)).text).toContain("2 messages");
  await admin.post(retryAll);
  await allMailTo(foyer, first.email);
  expect([first, second, discarded, bounced].map((one) => sentTo(one).length)).toEqual([
    1, 1, 0, 0,
  ]);
  expect(await mailsOf(discarded)).toMatchObject([
    { fate: "dropped", cause: "An administrator discarded it" },
  ]);
  expect((await admin.get("/admin/delivery?state=lost")).status).toBe(400);
});

test("a mail whose link was taken back is not retried", async () => {
  const { id, query } = await unreachable(UNKNOWN);
  await api.put(`/account?accountID=${id}`, { state: "blocked" });
  const { status, json } = await api.post(`/delivery/retry${query}`);
  expect([status, json.detail]).toEqual([409, expect.stringContaining("no longer works")]);
});

test("mails that a quota or a rule held back are listed, and only to an administrator", async () => {
  const account = await verifiedAccount(foyer);
  const newAddress = newEmail();
  await askForChange(foyer, account, newAddress);
  await foyer.postJson("/auth/verify-email?clientID=shop", { email: account.email });
  await api.put(`/account?accountID=${account.id}`, { state: "blocked" });
  await times(8, () => askForReset(account));
  await allMailTo(foyer, account.email);

  const mails = await mailsOf(account);
  expect(
    mails
      .map(({ kind, fate, times, cause, to }) => `${kind} ${fate} ${times} ${cause ?? to}`)
      .sort(),
  ).toEqual([
    `confirmChange sent 1 ${newAddress}`,
    "reset held 3 Five mails of this kind had already been sent to this address within 15 minutes",
    "reset held 5 The account was blocked",
    `undoChange sent 1 ${account.email}`,
    "verify held 1 The email address did not need verification",
    `verify sent 1 ${account.email}`,
  ]);
  const other = await foyer.newAccount();
  const own = await callerWith(foyer, other.token).get(`/account/mails?accountID=${other.id}`);
  expect(own.json.code).toBe(1410);
});

test("an erased account leaves no mail behind, not even the bounced notice of its deletion", async () => {
  const { id, email, query } = await unreachable(UNKNOWN);
  const kept = () => foyer.db("outbox").whereNotNull("sealed_message").pluck("id");
  await allMailTo(foyer, email);
  const before = await kept();
  await api.put(`/account?accountID=${id}`, { state: "deleted" });
  await allMailTo(foyer, email);

  expect((await kept()).sort()).toEqual(before.filter((one) => !query.includes(one)).sort());
  expect(await foyer.db("mail_log").where({ recipient: email })).toEqual([]);
  expect((await api.get(`/delivery${query}`)).json).toMatchObject({
    recipient: null,
    canRetry: false,
  });
});

test("after 30 days nothing is left of a mail", async () => {
  await unreachable(UNKNOWN);
  foyer.clock.advance(31 * DAY);
  const tables = foyer.core.tables.filter(({ name }) => ["outbox", "mail_log"].includes(name));
  await sweep({ ...foyer.core, tables });
  expect([await foyer.db("outbox"), await foyer.db("mail_log")]).toEqual([[], []]);
});
