import { request } from "node:http";
import { createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { from, newEmail, PASSWORD, pathOf, tally, times } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { parallelNodes, startFoyer, useFoyer } from "../../support/foyer.ts";
import { closeServer, freePort, listenOnLoopback } from "../../support/machine.ts";
import { allMailTo, useLink } from "../../support/mail.ts";
import { expectProblem } from "../../support/problems.ts";
import { startSmtpServer } from "../../support/smtp-server.ts";

const foyer = useFoyer({ FOYER_TRUST_PROXY: "1" });

async function smtpForTest(options) {
  const smtp = await startSmtpServer(options);
  onTestFinished(smtp.stop);
  return smtp;
}

const failures = (node) => node.db("outbox").whereNotNull("last_error").pluck("last_error");
const refusal = (responseCode) => Object.assign(new Error("Not now"), { responseCode });

test("a mail has text and HTML with the same links, from FOYER_URL", async () => {
  const email = newEmail();
  const headers = { "x-forwarded-host": "other.example", "accept-language": "de" };
  await foyer.postJson("/auth/signup?clientID=markup", { email, password: PASSWORD }, headers);
  const mail = await foyer.smtp.nextMail(email);

  expect(mail.subject).toBe('Bestätigen Sie Ihre Adresse für <b>"Bold" & Co</b>');
  expect(mail.from.value).toEqual([{ name: "Sign-in", address: "login@foyer.example" }]);
  expect(mail.html).toContain("&lt;b&gt;&quot;Bold&quot; &amp; Co&lt;/b&gt;");
  expect(mail.html).not.toContain("<b>");
  expect(mail.text).toContain("3 Tage");
  expect(mail.links).toHaveLength(2);
  for (const link of mail.links) {
    expect(link.startsWith(`${foyer.url}/auth/`)).toBe(true);
    expect(mail.html).toContain(`href="${link.replaceAll("&", "&amp;")}"`);
  }
});

test.each([
  ["o'neill+{a|b}&c=d@example.com", "o'neill+{a|b}&c=d@example.com"],
  ["Ada@Bücher.example", "Ada@bücher.example"],
  ["josé@example.com", "josé@example.com"],
])("mail for %s goes to that one recipient", async (email, recipient) => {
  await foyer.newAccount({ email });
  const mail = await foyer.smtp.nextMail(recipient);
  expect(mail.recipients).toEqual([recipient]);
  expect(mail.text).toContain(email);
});

test("a recipient gets five mails of a kind in a quarter of an hour, whoever asks", async () => {
  const nodes = await parallelNodes(foyer);
  const { email } = await foyer.newAccount();
  const ask = (index) =>
    nodes[index % 2].postJson(
      "/auth/password-reset?clientID=shop",
      { email },
      from(`192.0.2.${index}`),
    );

  expect(tally((await times(9, ask)).map(({ status }) => status))).toEqual({ 200: 5, 429: 4 });
  expectProblem(await ask(10), 429, 1451);
  expect(await allMailTo(foyer, email)).toHaveLength(6);
  foyer.clock.advance(15 * 60_000);
  expect((await ask(11)).status).toBe(200);
});

test("two nodes send each mail once", async () => {
  const nodes = await parallelNodes(foyer);
  const accounts = await times(16, (index) => nodes[index % 2].newAccount());
  for (const { email } of accounts) {
    expect(await allMailTo(foyer, email)).toHaveLength(1);
  }
});

test("with SMTP down sign-up works, and the sealed mail goes out when it is back", async () => {
  const port = await freePort();
  const node = await startFoyer({ SMTP_URL: `smtp://127.0.0.1:${port}` });
  const { email } = await node.newAccount();
  await expect.poll(() => failures(node)).toEqual([expect.stringContaining("ECONNREFUSED")]);
  const dump = await dumpDatabase(node.db);

  const smtp = await smtpForTest({ port });
  node.clock.advance(1000);
  const [link] = (await smtp.nextMail(email)).links;
  expect((await useLink(node, pathOf(link))).status).toBe(200);
  expect(dump).not.toContain(link.split("key=")[1]);
});

test("a request does not wait for an SMTP server that says nothing", async () => {
  const sockets = [];
  const silent = createServer((socket) => sockets.push(socket));
  const node = await startFoyer({ SMTP_URL: `smtp://127.0.0.1:${await listenOnLoopback(silent)}` });

  await node.newAccount();
  await expect.poll(() => sockets.length).toBe(1);
  expect((await node.signUp(newEmail())).status).toBe(200);
  expect(await failures(node)).toEqual([]);
  await Promise.all([closeServer(silent), ...sockets.map((socket) => socket.destroy())]);
});

test("a deferred mail is tried again, a refused one is not, and neither holds up others", async () => {
  const verdicts = { "later@example.com": refusal(451), "never@example.com": refusal(550) };
  const smtp = await smtpForTest({ onRcptTo: ({ address }, _, done) => done(verdicts[address]) });
  const node = await startFoyer(smtp.env);
  for (const email of [...Object.keys(verdicts), "now@example.com"]) {
    await node.newAccount({ email });
  }
  await smtp.nextMail("now@example.com");
  await expect.poll(() => failures(node)).toHaveLength(2);

  Object.assign(verdicts, { "later@example.com": null, "never@example.com": null });
  node.clock.advance(1000);
  await smtp.nextMail("later@example.com");
  expect(await allMailTo({ ...node, smtp }, "never@example.com")).toEqual([]);
});

test("a login that the server refuses costs no mail", async () => {
  let expected = "another password";
  const smtp = await smtpForTest({
    authOptional: false,
    hideSTARTTLS: false,
    logger: false,
    onAuth: ({ password }, _, done) =>
      password === expected ? done(null, { user: "foyer" }) : done(refusal(535)),
  });
  const node = await startFoyer({ SMTP_URL: smtp.url.replace("//", "//foyer:p%40ss@") });
  const { email } = await node.newAccount();
  await expect.poll(() => failures(node)).toHaveLength(1);

  expected = "p@ss";
  node.clock.advance(1000);
  expect((await smtp.nextMail(email)).recipients).toEqual([email]);
  expect(node.logLines.join("")).not.toMatch(/p@ss|p%40ss/);
});

describe("the local mailbox", () => {
  const local = useFoyer({ SMTP_URL: "" });

  test("shows the mail, and the console its link", async () => {
    const { email } = await local.newAccount();
    await expect.poll(async () => (await local.get("/dev/mail")).text).toContain(email);
    expect((await local.get("/dev/mail/1")).text).toContain("Confirm address");
    expect(local.logLines.join("")).toContain(`${local.url}/auth/verify-email/confirm?`);
  });

  test.each([
    { host: "rebound.example" },
    { "x-forwarded-for": "127.0.0.1" },
    { forwarded: "for=127.0.0.1" },
    { "x-real-ip": "127.0.0.1" },
  ])("is not there for a request with %j", async (headers) => {
    for (const path of ["/dev/mail", "/dev/mail/1"]) {
      const response = await new Promise((resolve) =>
        request(local.url + path, { headers }, resolve).end(),
      );
      expect(response.resume().statusCode).toBe(404);
    }
  });

  test("is not there with SMTP_URL", async () => {
    expect((await foyer.get("/dev/mail")).status).toBe(404);
  });
});
