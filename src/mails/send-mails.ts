import type { Core } from "../core/core.ts";
import { stillDue } from "../core/features/delivery/due-mail.ts";
import { maskAddress } from "../core/model/email-address.ts";
import type { Mail } from "../core/model/mail.ts";
import { putInLocalMailbox } from "../core/services/mail/local-mailbox.ts";
import { noteMailEnding } from "../core/services/mail/mail-log.ts";
import { type Outbox, startOutbox } from "../core/services/outbox/outbox.ts";
import { MAIL_QUEUE } from "../core/services/outbox/queues.ts";
import { DAY } from "../platform/clock.ts";
import { connectSmtp, type Smtp } from "../platform/smtp/send.ts";
import type { Undelivered } from "../platform/undelivered.ts";
import { loadCatalogues } from "../ui/messages.ts";
import { type ComposedMail, composeMail } from "./compose-mail.ts";
import { htmlLayout, textLayout } from "./mail-layout.ts";

type Deliver = (mail: Mail, id: string, signal: AbortSignal) => Promise<Undelivered | undefined>;
type Compose = (mail: Mail) => ComposedMail;

/** Works through the outbox in the background: by SMTP, or else into the local mailbox. */
export function sendMails(core: Core): Outbox {
  const { brand, mail: settings } = core.settings;
  const catalogues = loadCatalogues(brand);
  const compose: Compose = (mail) => composeMail(mail, core.settings, catalogues);
  const smtp = settings.smtp && connectSmtp(settings.smtp, settings.from, core.clock);
  const deliver = smtp ? bySmtp(core, smtp, compose) : locally(core, compose);
  const outbox = startOutbox(core, {
    kind: MAIL_QUEUE,
    noun: "mail",
    giveUpAfter: 7 * DAY,
    wakeUp: core.mailQueued,
    noteEnding: noteMailEnding,
    async deliver(json, id, signal): Promise<Undelivered | "obsolete" | undefined> {
      const mail = await stillDue(core, JSON.parse(json));
      return mail ? deliver(mail, id, signal) : "obsolete";
    },
  });
  return { stop: (grace) => outbox.stop(grace).then(smtp?.close) };
}

function bySmtp(core: Core, smtp: Smtp, compose: Compose): Deliver {
  const toHtml = htmlLayout(core.settings.brand);
  const { hostname } = core.settings.url;

  return async (mail, id, signal) => {
    const composed = compose(mail);
    const outgoing = {
      messageId: `<${id}@${hostname}>`,
      to: mail.to,
      subject: composed.subject,
      text: textLayout(composed),
      html: toHtml(composed),
    };
    const failure = await smtp.send(outgoing, signal);
    // Servers repeat the address, and the cause is kept in the clear, even after a deletion.
    const cause = failure?.cause.split(mail.to).join(maskAddress(mail.to)) ?? "";
    return failure && { ...failure, cause };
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
