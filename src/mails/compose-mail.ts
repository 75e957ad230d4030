import { CODE_LIFETIME } from "../core/methods/email-code/challenge.ts";
import { maskAddress } from "../core/model/email-address.ts";
import { LANGUAGES, matchLanguage } from "../core/model/language.ts";
import type { Mail } from "../core/model/mail.ts";
import { ONE_TIME_LIFETIMES, WELCOME_LIFETIME } from "../core/model/token.ts";
import { withQuery } from "../http/query-string.ts";
import type { PublicUrl } from "../platform/settings/public-url.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { DEFAULT_ACCENT, legibleAccent } from "../ui/accent.ts";
import { type Direction, directionOf, withoutIsolates } from "../ui/direction.ts";
import { durationInWords } from "../ui/durations.ts";
import type { MessageValues, Translate } from "../ui/messages.ts";
import { type Catalogues, type MessageKey, translator } from "../ui/messages.ts";
import { LINK_PATHS, type LinkName } from "../web/link-paths.ts";

export interface Link {
  label: string;
  href: string;
}

/** A mail in its reader's language, as plain text that is yet to be laid out. */
export interface ComposedMail {
  language: string;
  direction: Direction;
  owner: string;
  logoURL: string | undefined;
  accent: string;
  subject: string;
  heading: string;
  text: string;
  codes: string[];
  action: Link | undefined;
  /** The small print, with the link for someone who did not ask for this. */
  note: string;
  objection: Link | undefined;
  fallback: string;
  /** Whom to ask, after the words that lead to it. */
  support: (Link & { lead: string }) | undefined;
}

const LIFETIMES: Partial<Record<Mail["kind"], number>> = {
  welcome: WELCOME_LIFETIME,
  verify: ONE_TIME_LIFETIMES["verify-email"],
  reset: ONE_TIME_LIFETIMES["reset-password"],
  confirmChange: ONE_TIME_LIFETIMES["confirm-email"],
  undoChange: ONE_TIME_LIFETIMES["undo-email"],
  newBrowser: ONE_TIME_LIFETIMES["disown-sign-in"],
  code: CODE_LIFETIME,
};

const OBJECTIONS: Partial<Record<Mail["kind"], "deny" | "abort">> = {
  verify: "deny",
  reset: "abort",
};

/** These take from another kind whatever they have no words of their own for. */
const BASED_ON: Partial<Record<Mail["kind"], Mail["kind"]>> = {
  changedByAdmin: "changed",
  claimed: "changed",
  passwordSet: "changed",
  deletedByAdmin: "deleted",
  changeCancelled: "changeUndone",
};

export function composeMail(
  queued: Mail,
  { url, brand }: Settings,
  catalogues: Catalogues,
): ComposedMail {
  const language = matchLanguage([queued.language], catalogues.languages) ?? LANGUAGES[0];
  const mail = { ...queued, language };
  const { kind, client } = mail;
  const t = translator(catalogues, language);
  const owner = client?.name ?? brand.name;
  const lifetime = LIFETIMES[kind];
  const values = {
    client: owner,
    email: addressNamedIn(mail),
    time: lifetime ? durationInWords(lifetime, language) : "",
    change: "change" in mail ? t(`event.${mail.change}`) : "",
    ...(mail.kind === "newBrowser" && describeSignIn(mail, t)),
    ...(mail.kind === "merged" && { from: mail.from, into: mail.into }),
  };
  const say = (part: string): string => {
    const own = `mail.${kind}.${part}`;
    return t((own in catalogues.en ? own : `mail.${BASED_ON[kind]}.${part}`) as MessageKey, values);
  };
  const actionHref = actionLink(mail, url);
  const objection = OBJECTIONS[kind];
  return {
    language,
    direction: directionOf(language),
    owner,
    logoURL: unlessSvg((client ?? brand).logoURL),
    accent: legibleAccent(brand.accent ?? DEFAULT_ACCENT, "light"),
    // Some lists of mails show the marks as boxes.
    subject: withoutIsolates(say("subject")),
    heading: say("heading"),
    text: say(mail.kind === "code" && mail.removesMethods ? "textUnconfirmed" : "text"),
    codes: mail.kind === "invite" ? mail.codes : mail.kind === "code" ? [mail.code] : [],
    action: actionHref ? { label: say("action"), href: actionHref } : undefined,
    note: say("note"),
    objection: objection && { label: t(`mail.${objection}`), href: linkTo(objection, mail, url) },
    fallback: t("mail.fallback"),
    support: brand.support && { ...brand.support, lead: t("mail.support") },
  };
}

/** Foyer does not know its reader's time zone, so the time names its own. */
function describeSignIn(mail: Mail & { kind: "newBrowser" }, t: Translate): MessageValues {
  const { at, browser, os, ipAddress, language } = mail;
  const format = { dateStyle: "long", timeStyle: "short", timeZone: "UTC" } as const;
  const agent = browser && os ? t("account.browserOn", { browser, os }) : (browser ?? os);
  return {
    when: `${new Intl.DateTimeFormat(language, format).format(at)} UTC`,
    agent: agent ?? t("mail.unknownBrowser"),
    address: ipAddress,
  };
}

/** The reader of one of an account's addresses may be a stranger to the other. */
function addressNamedIn(mail: Mail): string {
  if ("newEmail" in mail) {
    return maskAddress(mail.newEmail);
  }
  return "oldEmail" in mail ? maskAddress(mail.oldEmail) : mail.to;
}

/** Gmail and Outlook show a broken image for one. The name stands there in any case. */
function unlessSvg(logoURL: string | undefined): string | undefined {
  return logoURL && /\.svgz?$/i.test(new URL(logoURL).pathname) ? undefined : logoURL;
}

function actionLink(mail: Mail, url: PublicUrl): string | undefined {
  if (mail.kind === "invite") {
    return signUpLink(mail, url);
  }
  if ("key" in mail) {
    return mail.key && linkTo(mail.kind === "welcome" ? "reset" : mail.kind, mail, url);
  }
  return "change" in mail ? accountLink(mail, url) : undefined;
}

/** It may lead through a sign-in, at which the account's language is not yet known. */
function accountLink({ language }: Mail, url: PublicUrl): string {
  return withQuery(`${url.base}/account`, {
    lang: language === LANGUAGES[0] ? undefined : language,
  });
}

/** The key comes last, so that a link that is cut short still tells where to ask for a new one. */
function linkTo(name: LinkName, mail: Mail, url: PublicUrl): string {
  const key = "key" in mail ? mail.key : undefined;
  const parameters = { clientID: mail.client?.clientID, lang: languageOfLink(mail), key };
  return withQuery(url.base + LINK_PATHS[name], parameters);
}

function signUpLink(mail: Mail & { kind: "invite" }, url: PublicUrl): string | undefined {
  const { client, to: email, codes } = mail;
  const parameters = {
    clientID: client?.clientID,
    lang: languageOfLink(mail),
    email,
    invite: codes[0],
  };
  return client && withQuery(`${url.base}/auth/signup`, parameters);
}

/** A newcomer gets the fallback only as nobody knew better, so their browser decides for the page. */
function languageOfLink({ kind, language }: Mail): string | undefined {
  const isForNewcomer = kind === "invite" || kind === "welcome";
  return isForNewcomer && language === LANGUAGES[0] ? undefined : language;
}
