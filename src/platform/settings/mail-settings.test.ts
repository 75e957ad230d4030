import { X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import { folderWith, SAVED_AS } from "../../../e2e/support/files.ts";
import { privateCertificate } from "../../../e2e/support/smtp-server.ts";
import { PATIENT, transportOptions } from "../smtp/transport.ts";
import { loadSettings } from "./settings.ts";

const BASE = "SMTP_URL=smtp://mail.example\nFOYER_MAIL_FROM=a@b.example\n";
const OAUTH = "FOYER_SMTP_OAUTH_CLIENT_ID=id\nFOYER_SMTP_OAUTH_CLIENT_SECRET=s\n";
const load = (lines, files) => loadSettings({}, folderWith({ ".env": BASE + lines, ...files }));
const { ca } = await privateCertificate();

test.each([
  ["https://ID.example.com./id", "id.example.com"],
  ["https://bücher.example", "xn--bcher-kva.example"],
  ["https://192.0.2.1:8443", "[192.0.2.1]"],
  ["https://[2001:db8::1]", "[IPv6:2001:db8::1]"],
])("%s greets as %s", (url, greeting) => {
  expect(load(`FOYER_URL=${url}`).mail.smtp.greeting).toBe(greeting);
});

test.each([
  ["Acme: Staff, (EU); Zürich <a@b.example>", "Acme: Staff, (EU); Zürich"],
  ['The "Best" Shop <a@b.example>', 'The "Best" Shop'],
  ['"Acme, Inc." <a@b.example> # a comment', "Acme, Inc."],
  [String.raw`'"A \"<B>\"" <a@b.example>'`, 'A "<B>"'],
  [String.raw`"\"Acme, Inc.\" <a@b.example>"`, "Acme, Inc."],
  ["<a@b.example>", ""],
])("FOYER_MAIL_FROM=%s", (written, name) => {
  expect(load(`FOYER_MAIL_FROM=${written}`).mail.from).toEqual({ name, address: "a@b.example" });
});

test.each([
  ["a@b.example:p@ss:w+rd", "a@b.example", "p@ss:w+rd"],
  ["dom\\ada:50%off%40Zürich {x}", "dom\\ada", "50%off@Zürich {x}"],
  ["ada:%23%2F%3F%25", "ada", "#/?%"],
])("SMTP_URL logs in with %s", (written, user, pass) => {
  expect(load(`SMTP_URL=smtp://${written}@mail.example`).mail.smtp.login).toEqual({ user, pass });
});

test.each([
  ["smtp://u:p@mail.example", { requireTLS: true, tls: { rejectUnauthorized: true } }],
  ["smtp://u:p@localhost", { requireTLS: false, tls: { rejectUnauthorized: false } }],
  ["smtp://u:p@localhost?service=gmail", { requireTLS: true, tls: { rejectUnauthorized: true } }],
  ["smtp://mail.example", { socketTimeout: 600_000 }],
  [
    "smtp://u:p@mail.example?requireTLS=false&name=a.example&socketTimeout=5&tls.servername=b",
    {
      requireTLS: false,
      name: "a.example",
      socketTimeout: 5,
      tls: { rejectUnauthorized: true, servername: "b" },
    },
  ],
])("%s gives nodemailer %j", async (url, options) => {
  const { smtp } = load(`SMTP_URL=${url}`).mail;
  expect(await transportOptions(smtp, undefined, PATIENT)).toMatchObject(options);
});

test.each([...SAVED_AS, ["DER", (pem) => new X509Certificate(pem).raw]])(
  "a private authority loads as %s",
  (_, save) => {
    const { smtp } = load("FOYER_SMTP_CA_FILE=ca.crt", { "ca.crt": save(ca) }).mail;
    expect(smtp.ca).toEqual([new X509Certificate(ca).toString()]);
  },
);

test("a tenant stands for Microsoft's endpoint, and the sender for the mailbox", () => {
  expect(load(`${OAUTH}FOYER_SMTP_OAUTH_TENANT=contoso.example`).mail.smtp).toMatchObject({
    login: { user: "a@b.example" },
    oauth: { tokenURL: "https://login.microsoftonline.com/contoso.example/oauth2/v2.0/token" },
  });
});

test.each([
  ["SMTP_URL=smtp://ada:12#34@mail.example", "SMTP_URL must look like"],
  ["SMTP_URL=smtp://ada:/x@mail.example", "SMTP_URL must look like"],
  ["FOYER_SMTP_CA_FILE=none.pem", "none.pem: there is no such file"],
  ["FOYER_SMTP_CA_FILE=.env", "holds no certificate"],
  [OAUTH, "FOYER_SMTP_OAUTH_TENANT is required"],
  ["FOYER_SMTP_OAUTH_TENANT=t", "FOYER_SMTP_OAUTH_CLIENT_ID is required"],
  [`${OAUTH}FOYER_SMTP_OAUTH_TOKEN_URL=http://login.example/t`, "must be an https URL"],
  [`${OAUTH}FOYER_SMTP_OAUTH_TENANT=t\nSMTP_URL=smtp://u:p@mail.example`, "has a password"],
  [`FOYER_WEBHOOK_SECRET=whsec_${"A".repeat(42)}B=`, "FOYER_WEBHOOK_SECRET must be whsec_"],
  [`FOYER_WEBHOOK_SECRET=whsec_${"A".repeat(41)}B==`, "FOYER_WEBHOOK_SECRET must be whsec_"],
])("%j is refused", (lines, message) => {
  expect(() => load(lines)).toThrow(message);
});
