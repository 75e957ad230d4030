import type { Transporter } from "nodemailer";
import { SECOND } from "./clock.ts";
import { causeOf } from "./operator-error.ts";
import { isLoopbackHost } from "./settings/public-url.ts";

export interface OutgoingMail {
  /** The same on every attempt, so that a mail sent twice is shown once. */
  messageId: string;
  from: string;
  to: string;
  subject: string;
  text: string;
  html: string;
}

export interface Undelivered {
  /** `refused`: for good. `deferred`: this mail, for now. `unavailable`: every mail, for now. */
  verdict: "refused" | "deferred" | "unavailable";
  cause: string;
}

export type SendMail = (mail: OutgoingMail) => Promise<Undelivered | undefined>;

async function openTransport(url: string): Promise<Transporter> {
  const { createTransport } = await import("nodemailer");
  const { hostname, username } = new URL(url);
  const isOnThisMachine = isLoopbackHost(hostname);

  // Options in the URL's query win over these.
  return createTransport({
    url,
    connectionTimeout: 10 * SECOND,
    greetingTimeout: 10 * SECOND,
    socketTimeout: 30 * SECOND,
    requireTLS: username !== "" && !isOnThisMachine,
    // A relay on this machine seldom has a certificate for "localhost".
    tls: { rejectUnauthorized: !isOnThisMachine },
  });
}

/** Connects and logs in, and sends nothing. */
export async function verifySmtp(url: string): Promise<void> {
  await (await openTransport(url)).verify();
}

export function connectSmtp(url: string): SendMail {
  let opened: Promise<Transporter> | undefined;

  return async ({ to, ...mail }) => {
    opened ??= openTransport(url);
    const transport = await opened;
    try {
      // As an object, the address is not parsed as a list of several.
      const recipient = { name: "", address: to };
      const headers = { "Auto-Submitted": "auto-generated" };
      await transport.sendMail({ ...mail, to: recipient, headers });
      return undefined;
    } catch (error) {
      return { verdict: verdictOn(error as SmtpError), cause: causeOf(error) };
    }
  };
}

interface SmtpError {
  command?: string;
  responseCode?: number;
}

/** A refused login or sender is the operator's to mend, and must not cost any mail. */
function verdictOn({ command, responseCode }: SmtpError): Undelivered["verdict"] {
  const AUTHENTICATION_REQUIRED = 530;
  const isAboutThisMail = command === "RCPT TO" || command === "DATA";
  if (!isAboutThisMail || !responseCode || responseCode === AUTHENTICATION_REQUIRED) {
    return "unavailable";
  }
  return responseCode >= 500 ? "refused" : "deferred";
}
