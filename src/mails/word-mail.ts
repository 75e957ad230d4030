import type { Mail } from "../core/mail/mail.ts";
import { LINK_LIFETIMES } from "../core/mail-links/mail-links.ts";
import { LINK_PATHS, type LinkName } from "../http/link-paths.ts";
import { withQuery } from "../http/query-string.ts";
import { type Catalogues, translator } from "../http/views/messages.ts";
import { DAY, HOUR } from "../platform/clock.ts";
import type { PublicUrl } from "../platform/settings/public-url.ts";

export interface Link {
  label: string;
  href: string;
}

/** A mail in its reader's language, as plain text that is yet to be laid out. */
export interface WordedMail {
  language: string;
  owner: string;
  logoURL: string | undefined;
  subject: string;
  heading: string;
  text: string;
  codes: string[];
  action: Link | undefined;
  /** The small print, with the link for someone who did not ask for this. */
  note: string;
  objection: Link | undefined;
  fallback: string;
}

const LIFETIMES = {
  verify: LINK_LIFETIMES["verify-email"],
  reset: LINK_LIFETIMES["reset-password"],
  confirmChange: LINK_LIFETIMES["confirm-email"],
  undoChange: LINK_LIFETIMES["undo-email"],
};

const OBJECTIONS: Partial<Record<Mail["kind"], "deny" | "abort">> = {
  verify: "deny",
  reset: "abort",
};

export function wordMail(mail: Mail, url: PublicUrl, catalogues: Catalogues): WordedMail {
  const { kind, language, client } = mail;
  const t = translator(catalogues, language);
  const owner = client?.name ?? new URL(url.origin).hostname;
  const values = {
    client: owner,
    email: mail.kind === "undoChange" ? mail.newEmail : mail.to,
    time: kind === "invite" ? "" : inWords(LIFETIMES[kind], language),
  };
  const actionHref = mail.kind === "invite" ? signUpLink(mail, url) : linkTo(mail.kind, mail, url);
  const objection = OBJECTIONS[kind];

  return {
    language,
    owner,
    logoURL: client?.logoURL,
    subject: t(`mail.${kind}.subject`, values),
    heading: t(`mail.${kind}.heading`, values),
    text: t(`mail.${kind}.text`, values),
    codes: mail.kind === "invite" ? mail.codes : [],
    action: actionHref ? { label: t(`mail.${kind}.action`), href: actionHref } : undefined,
    note: t(`mail.${kind}.note`, values),
    objection: objection && { label: t(`mail.${objection}`), href: linkTo(objection, mail, url) },
    fallback: t("mail.fallback"),
  };
}

/** The key comes last, so that a link that is cut short still tells where to ask for a new one. */
function linkTo(name: LinkName, mail: Mail, url: PublicUrl): string {
  const key = "key" in mail ? mail.key : undefined;
  const parameters = { clientID: mail.client?.clientID, lang: mail.language, key };
  return withQuery(url.base + LINK_PATHS[name], parameters);
}

function signUpLink(mail: Mail & { kind: "invite" }, url: PublicUrl): string | undefined {
  const { client, language: lang, to: email, codes } = mail;
  const parameters = { clientID: client?.clientID, lang, email, invite: codes[0] };
  return client && withQuery(`${url.base}/auth/signup`, parameters);
}

function inWords(duration: number, language: string): string {
  const [unit, length] = duration > DAY ? ["day", DAY] : ["hour", HOUR];
  const format = new Intl.NumberFormat(language, { style: "unit", unit, unitDisplay: "long" });
  return format.format(duration / length);
}
