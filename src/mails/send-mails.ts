import type { Core } from "../core/core.ts";
import { stillDue } from "../core/features/mail/due-mail.ts";
import type { Mail } from "../core/model/mail.ts";
import { putInLocalMailbox } from "../core/services/mail/local-mailbox.ts";
import { type Outbox, startOutbox } from "../core/services/outbox/outbox.ts";
import { MAIL_QUEUE } from "../core/services/outbox/queues.ts";
import { DAY } from "../platform/clock.ts";
import { connectSmtp, type Undelivered } from "../platform/smtp.ts";
import { loadCatalogues } from "../ui/messages.ts";
import { type ComposedMail, composeMail } from "./compose-mail.ts";
import { htmlLayout, textLayout } from "./mail-layout.ts";

type Deliver = (mail: Mail, id: string) => Promise<Undelivered | undefined>;
type Compose = (mail: Mail) => ComposedMail;

/** Works through the outbox in the background: by SMTP, or else into the local mailbox. */
export function sendMails(core: Core): Outbox {
  const { brand, mail: settings } = core.settings;
  const catalogues = loadCatalogues(brand);
  const compose: Compose = (mail) => composeMail(mail, core.settings, catalogues);
  const { smtpUrl } = settings;
  const deliver = smtpUrl ? bySmtp(core, smtpUrl, compose) : locally(core, compose);
  return startOutbox(core, {
    kind: MAIL_QUEUE,
    noun: "mail",
    giveUpAfter: 7 * DAY,
    wakeUp: core.mailQueued,
    async deliver(json, id): Promise<Undelivered | undefined> {
      const mail = await stillDue(core, JSON.parse(json));
      return mail && deliver(mail, id);
    },
  });
}

function bySmtp(core: Core, smtpUrl: string, compose: Compose): Deliver {
  const send = connectSmtp(smtpUrl);
  const toHtml = htmlLayout(core.settings.brand);
  const { hostname } = core.settings.url;

  return (mail, id) => {
    const composed = compose(mail);
    return send({
      messageId: `<${id}@${hostname}>`,
      from: core.settings.mail.from,
      to: mail.to,
      subject: composed.subject,
      text: textLayout(composed),
      html: toHtml(composed),
    });
  };
}

/** The one place where a link is logged: without SMTP, the console stands in for the mailbox. */
function locally(core: Core, compose: Compose): Deliver {
  return async (mail) => {
    await putInLocalMailbox(core, mail);
    const { subject, action } = compose(mail);
    const link = action?.href ?? `${core.settings.url.base}/dev/mail`;
    core.log.info(`Mail to ${mail.to}: ${subject}: ${link}`);
    return undefined;
  };
}
