import { EventEmitter, once } from "node:events";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import { listenOnLoopback } from "./machine.ts";

/** A real SMTP server that keeps what it is given. `options` are those of smtp-server. */
export async function startSmtpServer({ port = 0, ...options } = {}) {
  const received = [];
  const unread = new Set();
  const arrivals = new EventEmitter().setMaxListeners(0);

  const server = new SMTPServer({
    authOptional: true,
    hideSTARTTLS: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onData(stream, { envelope }, done) {
      // The stream fails when a sender is stopped in mid-mail. That mail was never received.
      simpleParser(stream).then((mail) => {
        mail.recipients = envelope.rcptTo.map(({ address }) => address);
        mail.links = mail.text.match(/^https?:\/\/\S+$/gm) ?? [];
        received.push(mail);
        unread.add(mail);
        arrivals.emit("mail");
        done();
      }, done);
    },
    ...options,
  });
  // A sender that is killed in mid-mail is no fault of the server's.
  server.on("error", () => undefined);

  /** Waits for the next mail to this address, if given one whose subject matches. */
  async function nextMail(address, subject = /./) {
    const signal = AbortSignal.timeout(20_000);
    const isAwaited = (mail) => mail.recipients.includes(address) && subject.test(mail.subject);
    for (;;) {
      const mail = [...unread].find(isAwaited);
      if (mail) {
        unread.delete(mail);
        return mail;
      }
      await once(arrivals, "mail", { signal });
    }
  }

  const url = `smtp://127.0.0.1:${await listenOnLoopback(server.server, port)}`;
  return {
    url,
    env: { SMTP_URL: url, FOYER_MAIL_FROM: "Sign-in <login@foyer.example>" },
    received,
    nextMail,
    stop: () => new Promise((resolve) => server.close(resolve)),
  };
}
