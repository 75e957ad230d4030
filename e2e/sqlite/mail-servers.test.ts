import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { examineMail } from "../../src/core/features/installation/doctor-mail.ts";
import { HOUR, SECOND } from "../../src/platform/clock.ts";
import { loadSettings } from "../../src/platform/settings/settings.ts";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { startFoyer } from "../support/foyer.ts";
import { listenOnLoopback } from "../support/machine.ts";
import { startMicrosoft365 } from "../support/microsoft.ts";
import { privateCertificate, reply, startSmtpServer } from "../support/smtp-server.ts";

async function forTest(starting) {
  const server = await starting;
  onTestFinished(server.stop);
  return server;
}

const examine = (env, mailTo, files) => examineMail(loadSettings(env, folderWith(files)), mailTo);
const failing = (cause, cure) => [
  { level: "failure", text: expect.stringMatching(cause), remedy: expect.stringMatching(cure) },
];
const SOUND = [expect.objectContaining({ level: "ok" })];

test("names, a password and the greeting arrive as the operator wrote them", async () => {
  const [name, user, password] = ['Acme: "Staff", (EU); Zürich', "dom\\a@b", "50% a/b#c?ü:@+"];
  const smtp = await forTest(
    startSmtpServer({
      authOptional: false,
      allowInsecureAuth: true,
      onAuth: (given, _, done) =>
        given.username === user && given.password === password
          ? done(null, { user })
          : done(reply("535 No")),
    }),
  );
  const node = await startFoyer({
    SMTP_URL: `${smtp.url.replace("//", `//${user}:50% a%2Fb%23c%3Fü:@+@`)}?pool=true`,
    FOYER_MAIL_FROM: `${name} <login@foyer.example>`,
    FOYER_NAME: `${name} <b> $& {client}`,
  });
  const { email } = await node.newAccount();
  const mail = await smtp.nextMail(email);
  expect(mail.from.value).toEqual([{ name, address: "login@foyer.example" }]);
  expect(mail.session).toMatchObject({ sender: "login@foyer.example", greeting: "[127.0.0.1]" });

  expect(await examineMail(node.core.settings, "ada@example.com")).toEqual(SOUND);
  const { subject } = await smtp.nextMail("ada@example.com");
  expect(subject).toBe(`Test mail from ${name} <b> $& {client}`);
});

test.each([
  ["smtp", false],
  ["smtps", true],
])("%s:// trusts a private authority, and no other", async (scheme, secure) => {
  const [own, other] = [await privateCertificate(), await privateCertificate()];
  const smtp = await forTest(startSmtpServer({ ...own.tls, secure }));
  const env = { SMTP_URL: smtp.url.replace("smtp", scheme), FOYER_SMTP_CA_FILE: "ca.pem" };
  const untrusted = failing(/certificate/, /FOYER_SMTP_CA_FILE/);

  for (const mailTo of [undefined, "ada@example.com"]) {
    expect(await examine(env, mailTo, { "ca.pem": own.ca })).toEqual(SOUND);
    expect(await examine(env, mailTo, { "ca.pem": other.ca })).toEqual(untrusted);
  }
  const misnamed = { ...env, SMTP_URL: `${env.SMTP_URL}?tls.servername=other.example` };
  expect(await examine(misnamed, undefined, { "ca.pem": own.ca })).toEqual(untrusted);
  expect(smtp.received.map(({ session }) => session.secure)).toEqual([true]);
});

test("Microsoft 365 takes mail once there is consent, with one token an hour", async () => {
  const microsoft = await forTest(startMicrosoft365());
  microsoft.hasConsent = false;
  expect(await examine(microsoft.env)).toEqual(failing(/535 5.7.3/, /SMTP.SendAsApp/));
  expect(await examine({ ...microsoft.env, FOYER_SMTP_OAUTH_CLIENT_SECRET: "expired" })).toEqual(
    failing(/AADSTS7000215: Invalid client secret provided.$/, /FOYER_SMTP_OAUTH_CLIENT_SECRET/),
  );
  microsoft.tokens.clear();
  const node = await startFoyer(microsoft.env);
  const { email } = await node.newAccount();
  await expect.poll(() => node.db("outbox").whereNotNull("last_error")).toHaveLength(1);

  microsoft.hasConsent = true;
  node.clock.advance(SECOND);
  await microsoft.smtp.nextMail(email);
  await microsoft.smtp.nextMail((await node.newAccount()).email);
  expect(microsoft.tokens.size).toBe(2);
  node.clock.advance(HOUR);
  await microsoft.smtp.nextMail((await node.newAccount()).email);
  expect(microsoft.tokens.size).toBe(3);
  expect(await examine(microsoft.env)).toEqual(SOUND);
});

describe("foyer doctor", () => {
  const atRecipient = (answerTo) => ({
    onRcptTo: ({ address }, _, done) => done(reply(answerTo(address))),
  });

  test.each([
    ["a missing login", { authOptional: false }, /530/, /user and password/],
    [
      "the sender",
      { onMailFrom: (_, __, done) => done(reply("553 No")) },
      /553 No/,
      /FOYER_MAIL_FROM/,
    ],
    ["the sender, late", atRecipient(() => "550 Sender verify failed"), /550/, /FOYER_MAIL_FROM/],
    ["the greeting", atRecipient(() => "504 Helo command rejected"), /504/, /FOYER_URL/],
    ["a quota", atRecipient(() => "550 5.4.5 Come back tomorrow"), /5.4.5/, /limit/],
    ["no reason", atRecipient(() => "550 Abgelehnt"), /Abgelehnt/, /its log/],
    [
      "relaying",
      atRecipient((address) => !address.endsWith("@foyer.example") && "550 relay not permitted"),
      /relay not permitted/,
      /does not relay/,
    ],
  ])("names a refusal for %s, and its cure", async (_, options, cause, cure) => {
    const smtp = await forTest(startSmtpServer(options));
    expect(await examine(smtp.env)).toEqual(failing(cause, cure));
    expect(await examine(smtp.env, "ada@example.com")).toEqual(failing(cause, cure));
  });

  test("tells TLS on the wrong port, an unused login and a recipient's refusal apart", async () => {
    const options = { ...atRecipient(() => "550 5.1.1 User unknown"), disabledCommands: ["AUTH"] };
    const { url } = await forTest(startSmtpServer(options));
    expect(await examine({ SMTP_URL: url.replace("smtp", "smtps") })).toEqual(
      failing(/SSL/, /465/),
    );
    expect(await examine({ SMTP_URL: url.replace("//", "//u:p@") })).toMatchObject([
      { level: "warning", remedy: expect.stringContaining("--mail-to") },
      { level: "warning", text: expect.stringContaining("offers no login") },
    ]);
  });

  test("goes through the proxy of SMTP_URL", async () => {
    const smtp = await forTest(startSmtpServer());
    const proxy = createServer().on("connect", (_, client) => {
      const server = connect(new URL(smtp.url).port, "127.0.0.1");
      client.write("HTTP/1.1 200 OK\r\n\r\n");
      client
        .on("error", () => undefined)
        .pipe(server.on("error", () => undefined))
        .pipe(client);
    });
    onTestFinished(() => proxy.close());
    const query = `?pool=true&proxy=http://127.0.0.1:${await listenOnLoopback(proxy)}`;
    const used = once(proxy, "connect");
    expect(await examine({ SMTP_URL: smtp.url + query })).toEqual(SOUND);
    expect(`smtp://${(await used)[0].url}`).toBe(smtp.url);
  });

  test("sends nothing, unless it is given --mail-to", async () => {
    const smtp = await forTest(startSmtpServer());
    const doctor = (...words) =>
      runCommand({ folder: folderWith() }, ["doctor", ...words], smtp.env);
    expect((await doctor()).stdout).toMatch(/^ok +Mail: .* accepts the envelope/m);
    expect(await doctor("--mail-to", "a@b.example, c@d.example")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Expected one email address"),
    });
    expect(smtp.received).toEqual([]);
    expect((await doctor("--mail-to", "ada@example.com")).stdout).toMatch(
      /^ok +Mail: .* took a mail/m,
    );
    expect(smtp.received.map(({ recipients }) => recipients)).toEqual([["ada@example.com"]]);
    expect(await examine({}, "ada@example.com")).toEqual(failing(/not sent/, /SMTP_URL/));
  });
});
