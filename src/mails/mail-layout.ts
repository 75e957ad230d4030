import type { Brand } from "../platform/settings/brand-settings.ts";
import { themedTemplates } from "../ui/theme.ts";
import type { ComposedMail, Link } from "./compose-mail.ts";

export function htmlLayout(brand: Brand): (mail: ComposedMail) => string {
  const eta = themedTemplates(brand);
  return (mail) => eta.render("mails/mail", mail);
}

/** Each link has a line to itself, where every mail program finds it. */
export function textLayout(mail: ComposedMail): string {
  const spellOut = (link: Link | undefined): string => (link ? `${link.label}:\n${link.href}` : "");
  const paragraphs = [
    mail.heading,
    mail.text,
    mail.codes.join("\n"),
    spellOut(mail.action),
    mail.note,
    spellOut(mail.objection),
    mail.support && `${mail.support.lead}\n${mail.support.label}`,
    `-- \n${mail.owner}`,
  ];
  return `${paragraphs.filter(Boolean).join("\n\n")}\n`;
}
