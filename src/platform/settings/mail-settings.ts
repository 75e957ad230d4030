import { isIPv4 } from "node:net";
import { resolve } from "node:path";
import { unescape as unescapeLeniently } from "node:querystring";
import { readCertificateFile } from "./certificate-file.ts";
import type { PublicUrl } from "./public-url.ts";
import type { SettingValues } from "./schema.ts";
import { SettingError } from "./setting-error.ts";

export interface MailSettings {
  /** Without it, mail goes to the local mailbox in local mode, and else waits. */
  smtp: SmtpSettings | undefined;
  from: Sender;
}

export interface Sender {
  name: string;
  address: string;
}

export interface SmtpSettings {
  url: string;
  login: { user: string; pass: string } | undefined;
  /** The name after EHLO. */
  greeting: string;
  /** Certificates in PEM, trusted in the place of the public authorities. */
  ca: string[] | undefined;
  oauth: SmtpOAuth | undefined;
}

export interface SmtpOAuth {
  tokenURL: string;
  clientID: string;
  clientSecret: string;
  scope: string;
}

export function toMailSettings(
  values: SettingValues,
  url: PublicUrl,
  folder: string,
): MailSettings {
  const { SMTP_URL: smtpUrl, FOYER_MAIL_FROM: sender, FOYER_SMTP_CA_FILE: caFile } = values;
  if (!url.isLocal && smtpUrl !== undefined && sender === undefined) {
    throw new SettingError(
      "FOYER_MAIL_FROM",
      "FOYER_MAIL_FROM is required when FOYER_URL is not a loopback address",
    );
  }
  const from = toSender(sender ?? "Foyer <foyer@localhost>");
  if (smtpUrl === undefined) {
    return { smtp: undefined, from };
  }

  const { username, password: inUrl } = new URL(smtpUrl);
  const password = decode(inUrl) || (username && values.FOYER_SMTP_PASSWORD) || "";
  const oauth = toOAuth(values);
  if (oauth && password) {
    throw new SettingError(
      "FOYER_SMTP_OAUTH_CLIENT_ID",
      `${inUrl ? "SMTP_URL has a password" : "FOYER_SMTP_PASSWORD is set"}, but FOYER_SMTP_OAUTH_CLIENT_ID logs in without one; remove the password`,
    );
  }
  const user = decode(username) || (oauth ? from.address : "");
  const smtp = {
    url: smtpUrl,
    login: user || password ? { user, pass: password } : undefined,
    greeting: toGreeting(url.hostname),
    ca: caFile ? readCertificateFile("FOYER_SMTP_CA_FILE", resolve(folder, caFile)) : undefined,
    oauth,
  };
  return { smtp, from };
}

/** Also for a URL that does not parse, as its password must not be shown with the mistake. */
export function splitPassword(smtpUrl: string): { url: string; password: string | undefined } {
  const [, start, password, end] =
    /^(\w+:\/\/[^:]*|[^:]*):(?!\/\/)(.*)(@[^@]*)$/s.exec(smtpUrl) ?? [];
  const isPortAndOption = /^\d+\/?\?\w+=/.test(password ?? "");
  return end && !isPortAndOption
    ? { url: `${start}${end}`, password: decode(password ?? "") || undefined }
    : { url: smtpUrl, password: undefined };
}

/** All before the address is the name. As a header, `Acme: Staff` would be read as a group. */
function toSender(text: string): Sender {
  const [, written = "", address = text] = /^(.*)<(.*)>$/s.exec(text) ?? [];
  // The backslashes are a shell's, which `.env` does not take out.
  const name = written.trim().replace(/^\\"(.*)\\"$/s, '"$1"');
  const quoted = /^"((?:[^"\\]|\\.)*)"$/s.exec(name)?.[1];
  return {
    name: quoted?.replace(/\\(["\\])/g, "$1") ?? name,
    address: address.replace(/^(["'])(.*)\1$|[,;]$/, "$2"),
  };
}

/** The %-codes of what a URL's user or password cannot hold: some punctuation, and non-ASCII. */
const NEEDED_CODES = /%(2[023F]|3[A-F]|40|5[B-E]|60|7[B-D])|%[C-F][\dA-F](%[89AB][\dA-F])+/gi;

/** A `%` that begins no code stands for itself, as in `50%off%40home`. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text.replace(NEEDED_CODES, (code) => unescapeLeniently(code));
  }
}

/** A domain, or an address literal (RFC 5321, 4.1.3). */
function toGreeting(hostname: string): string {
  if (hostname.startsWith("[")) {
    return hostname.replace("[", "[IPv6:");
  }
  return isIPv4(hostname) ? `[${hostname}]` : hostname.replace(/\.$/, "");
}

function toOAuth(values: SettingValues): SmtpOAuth | undefined {
  const {
    FOYER_SMTP_OAUTH_TENANT: tenant,
    FOYER_SMTP_OAUTH_CLIENT_ID: clientID,
    FOYER_SMTP_OAUTH_CLIENT_SECRET: clientSecret,
    FOYER_SMTP_OAUTH_SCOPE: scope,
    FOYER_SMTP_OAUTH_TOKEN_URL: tokenURL = tenant &&
      `https://login.microsoftonline.com/${tenant}/oauth2/v2.0/token`,
  } = values;
  if (tokenURL && clientID && clientSecret) {
    const usualScope = "https://outlook.office365.com/.default";
    return { tokenURL, clientID, clientSecret, scope: scope ?? usualScope };
  }
  if (tokenURL || clientID || clientSecret || scope) {
    const missing = tokenURL ? (clientID ? "CLIENT_SECRET" : "CLIENT_ID") : "TENANT";
    throw new SettingError(
      `FOYER_SMTP_OAUTH_${missing}`,
      `FOYER_SMTP_OAUTH_${missing} is required with the other FOYER_SMTP_OAUTH_ settings`,
    );
  }
  return undefined;
}
