import { OperatorError } from "../operator-error.ts";
import type { PublicUrl } from "./public-url.ts";
import type { SettingValues } from "./schema.ts";

export interface MailSettings {
  /** Undefined only in local mode, where mail then goes to the local mailbox. */
  smtpUrl: string | undefined;
  from: string;
}

export function toMailSettings(values: SettingValues, url: PublicUrl): MailSettings {
  const { SMTP_URL: smtpUrl, FOYER_MAIL_FROM: from } = values;
  if (!url.isLocal && (smtpUrl === undefined || from === undefined)) {
    const missing = smtpUrl === undefined ? "SMTP_URL" : "FOYER_MAIL_FROM";
    throw new OperatorError(`${missing} is required when FOYER_URL is not a loopback address`);
  }
  return { smtpUrl, from: from ?? "Foyer <foyer@localhost>" };
}
