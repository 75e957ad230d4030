import { randomUUID } from "node:crypto";
import { SECOND, systemClock } from "../../../platform/clock.ts";
import { foyerCommand } from "../../../platform/command-spelling.ts";
import type { Sender, SmtpSettings } from "../../../platform/settings/mail-settings.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import { OUTSIDER } from "../../../platform/smtp/envelope.ts";
import { type Fault, faultOf, type SmtpError } from "../../../platform/smtp/faults.ts";
import { connectSmtp } from "../../../platform/smtp/send.ts";
import { PATIENT } from "../../../platform/smtp/transport.ts";
import { type Finding, failure, ok, warning } from "./finding.ts";

/** Someone is watching, so a silent server is not given its minutes. */
const TIMEOUT = 20 * SECOND;

// The console shows these too, but only to administrators.
const TRY_YOUR_OWN = `To send a real test mail, run: ${foyerCommand("doctor --mail-to ADDRESS")}`;

const REMEDIES: Record<Fault, string> = {
  connection:
    "Check the host and port in SMTP_URL, and that no firewall blocks them; port 465 needs smtps://.",
  tls: "Use smtps:// for port 465, and smtp:// for 587 or 25, where the server has to offer STARTTLS.",
  certificate:
    "Name the host in SMTP_URL as its certificate does, and renew one that has expired. For a private authority, set FOYER_SMTP_CA_FILE to its certificate.",
  token:
    "Check FOYER_SMTP_OAUTH_TENANT, FOYER_SMTP_OAUTH_CLIENT_ID and FOYER_SMTP_OAUTH_CLIENT_SECRET, which takes the secret's value, not its ID, and expires.",
  login:
    "Check the user and password in SMTP_URL, and percent-encode any @ : / # ? % in them. For Microsoft 365, set the FOYER_SMTP_OAUTH_ settings.",
  greeting:
    "Foyer greets with the host of FOYER_URL. Have the server accept that name, or add ?name=HOST to SMTP_URL.",
  client:
    "The server accepts no mail from this machine. Have it allow this IP address, or put a user and password in SMTP_URL.",
  sender: "Set FOYER_MAIL_FROM to an address that this server lets this user send from.",
  quota:
    "The server's sending limit is used up. Wait, or have it raised. Foyer keeps the mail queued meanwhile.",
  relay: `The server does not relay to other domains for Foyer. Put a user and password in SMTP_URL, or have it allow this machine. ${TRY_YOUR_OWN}`,
  policy: `A rule of the server refuses this; its log says which. It may want a user and password in SMTP_URL, or another FOYER_MAIL_FROM. ${TRY_YOUR_OWN}`,
  unexplained: `The server gives no reason; its log may. It may want a user and password in SMTP_URL, or another FOYER_MAIL_FROM. ${TRY_YOUR_OWN}`,
  message:
    "The server refused the message itself. Check that your provider has verified FOYER_MAIL_FROM, that the account is out of its sandbox, and the server's content filter.",
  busy: "The server cannot take mail at the moment. Run this again later, and see its log if that lasts.",
  later:
    "The server refuses this recipient for now, as with greylisting. Run this again in a few minutes.",
  recipient: "The server refuses this recipient. Check the address, or try another.",
  unconfirmed:
    "See whether the mail arrived. A content filter or a firewall may be cutting the connection.",
};

const OAUTH_LOGIN =
  "The server refused the access token. Give the app SMTP.SendAsApp with an administrator's consent, register its service principal in Exchange with access to the mailbox, and allow SMTP AUTH for that mailbox.";

export async function examineMail(settings: Settings, mailTo?: string): Promise<Finding[]> {
  const { smtp, from } = settings.mail;
  if (smtp === undefined && !settings.url.isLocal) {
    return [
      failure(
        "no mail server is set, so all mail waits in the outbox",
        "Set SMTP_URL, or set a mail server in the console.",
      ),
    ];
  }
  if (smtp === undefined) {
    const local = `not sent, but shown at ${settings.url.base}/dev/mail`;
    return [mailTo ? failure(local, "Set SMTP_URL to send a mail with --mail-to.") : ok(local)];
  }
  return mailTo
    ? [await sendTestMail(settings, mailTo, { sender: "Foyer's doctor command" })]
    : examineEnvelope(smtp, from);
}

function remedyFor(fault: Fault, { oauth, login, url }: SmtpSettings): string {
  if (fault === "login" && oauth) {
    return OAUTH_LOGIN;
  }
  return fault === "login" && login?.pass && !new URL(url).password
    ? "Check the user in SMTP_URL, and FOYER_SMTP_PASSWORD."
    : REMEDIES[fault];
}

/** An outsider shows whether the server relays. The sender's address is for one that refuses it. */
async function examineEnvelope(smtp: SmtpSettings, from: Sender): Promise<Finding[]> {
  const { host, searchParams } = new URL(smtp.url);
  if (searchParams.get("sendmail") === "true") {
    return [
      warning("goes to the sendmail program, which cannot be tried without a mail", TRY_YOUR_OWN),
    ];
  }
  try {
    const server = connectSmtp(smtp, from, systemClock, { connect: TIMEOUT, reply: TIMEOUT });
    const { hasLoggedIn, refusals } = await server.tryRecipients([OUTSIDER, from.address]);
    const verdict =
      judge(smtp, refusals) ?? ok(`${host} accepts the envelope of a mail from ${from.address}`);
    const unused = warning(
      `${host} offers no login, so the user in SMTP_URL is not used`,
      "Use the server's submission port, which is usually 587.",
    );
    return smtp.login && !hasLoggedIn ? [verdict, unused] : [verdict];
  } catch (error) {
    return [failure(error, remedyFor(faultOf(error as SmtpError), smtp))];
  }
}

function judge(smtp: SmtpSettings, refusals: (SmtpError | undefined)[]): Finding | undefined {
  const [outsider] = refusals;
  if (!outsider) {
    return undefined;
  }
  const isAnyAccepted = refusals.includes(undefined);
  // Neither address need exist, so a word against one of them is no fault of the settings.
  const harmless: Fault[] = isAnyAccepted
    ? ["recipient", "later", "unexplained"]
    : ["recipient", "later"];
  const telling = refusals.find((refusal) => refusal && !harmless.includes(faultOf(refusal)));
  return telling
    ? failure(telling.message, remedyFor(faultOf(telling), smtp))
    : warning(`cannot tell whether the server relays: ${outsider.message}`, TRY_YOUR_OWN);
}

/** Past the outbox, so that the server's own words come back. `sender` is for the mail's text. */
export async function sendTestMail(
  { url, brand, mail: { smtp, from } }: Settings,
  to: string,
  { sender, patience }: { sender: string; patience?: number },
): Promise<Finding> {
  if (!smtp) {
    return failure("No mail server is set", "Set SMTP_URL first.");
  }
  const server = connectSmtp(smtp, from, systemClock, { ...PATIENT, connect: TIMEOUT });
  const mail = {
    messageId: `<${randomUUID()}@${url.hostname}>`,
    to,
    subject: `Test mail from ${brand.name}`,
    text: `${sender} sent this to show that mail from ${url.base} arrives.\n`,
  };
  const signal = patience === undefined ? undefined : AbortSignal.timeout(patience);
  const failed = await server.send(mail, signal).finally(server.close);
  return failed
    ? failure(withoutPassword(failed.cause, smtp), remedyFor(failed.fault, smtp))
    : ok(`${new URL(smtp.url).host} took a mail for ${to}; check whether it arrives`);
}

/** A server may quote what it was sent. */
function withoutPassword(cause: string, { login }: SmtpSettings): string {
  const base64 = (text: string): string => Buffer.from(text).toString("base64");
  const forms = login?.pass
    ? [base64(`\0${login.user}\0${login.pass}`), base64(login.pass), login.pass]
    : [];
  return forms.reduce((text, form) => text.replaceAll(form, "…"), cause);
}
