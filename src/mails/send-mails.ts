import type { Core } from "../core/core.ts";
import type { Mail } from "../core/model/mail.ts";
import { putInLocalMailbox } from "../core/services/mail/local-mailbox.ts";
import { type Outbox, startOutbox } from "../core/services/outbox/outbox.ts";
import { MAIL_QUEUE } from "../core/services/outbox/queues.ts";
import { DAY } from "../platform/clock.ts";
import { connectSmtp, type Undelivered } from "../platform/smtp.ts";
import { loadCatalogues } from "../ui/messages.ts";
import { htmlLayout, textLayout } from "./lay-out-mail.ts";
import { type WordedMail, wordMail } from "./word-mail.ts";

type Deliver = (mail: Mail, id: string) => Promise<Undelivered | undefined>;
type Word = (mail: Mail) => WordedMail;

/** Works through the outbox in the background: by SMTP, or else into the local mailbox. */
export function sendMails(core: Core): Outbox {
  const { brand, mail: settings } = core.settings;
  const catalogues = loadCatalogues(brand);
  const word: Word = (mail) => wordMail(mail, core.settings, catalogues);
  const { smtpUrl } = settings;
  const deliver = smtpUrl ? bySmtp(core, smtpUrl, word) : locally(core, word);
  return startOutbox(core, {
    kind: MAIL_QUEUE,
    noun: "mail",
    giveUpAfter: 7 * DAY,
    wakeUp: core.mailQueued,
    deliver: (json, id) => deliver(JSON.parse(json), id),
  });
}

function bySmtp(core: Core, smtpUrl: string, word: Word): Deliver {
  const send = connectSmtp(smtpUrl);
  const toHtml = htmlLayout(core.settings.brand);
  const { hostname } = core.settings.url;

  return (mail, id) => {
    const worded = word(mail);
    return send({
      messageId: `<${id}@${hostname}>`,
      from: core.settings.mail.from,
      to: mail.to,
      subject: worded.subject,
      text: textLayout(worded),
      html: toHtml(worded),
    });
  };
}

/** The one place where a link is logged: without SMTP, the console stands in for the mailbox. */
function locally(core: Core, word: Word): Deliver {
  return async (mail) => {
    await putInLocalMailbox(core, mail);
    const { subject, action } = word(mail);
    const link = action?.href ?? `${core.settings.url.base}/dev/mail`;
    core.log.info(`Mail to ${mail.to}: ${subject}: ${link}`);
    return undefined;
  };
}
