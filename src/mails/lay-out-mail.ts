import { Eta } from "eta";
import { packageFile } from "../platform/package-files.ts";
import type { Link, WordedMail } from "./word-mail.ts";

export function htmlLayout(): (mail: WordedMail) => string {
  const eta = new Eta({ views: packageFile("views"), cache: true });
  return (mail) => eta.render("mails/mail", mail);
}

/** Each link has a line to itself, where every mail program finds it. */
export function textLayout(mail: WordedMail): string {
  const spellOut = (link: Link | undefined): string => (link ? `${link.label}:\n${link.href}` : "");
  const paragraphs = [
    mail.heading,
    mail.text,
    mail.codes.join("\n"),
    spellOut(mail.action),
    mail.note,
    spellOut(mail.objection),
    `-- \n${mail.owner}`,
  ];
  return `${paragraphs.filter(Boolean).join("\n\n")}\n`;
}
