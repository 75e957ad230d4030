import type { Core } from "../core/core.ts";
import { parseIpAddress } from "../core/model/request-meta.ts";
import { readLocalMailbox } from "../core/services/mail/local-mailbox.ts";
import { type Context, createRouter, type Middleware, mount } from "../http/context.ts";
import { renderPage } from "../http/render.ts";
import { isLoopbackHost } from "../platform/settings/public-url.ts";
import { composeMail } from "./compose-mail.ts";
import { htmlLayout } from "./mail-layout.ts";

const FORWARDING_HEADER = /^(?:x-forwarded-.*|forwarded|x-real-ip|via|cf-connecting-ip)$/;

const MAIL_POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; img-src *; frame-ancestors 'none'";

/** Shows the mails that are not sent, as there is no SMTP server. */
export function mailboxRoutes(core: Core): Middleware {
  const router = createRouter();
  const toHtml = htmlLayout(core.settings.brand);

  router.get("/dev/mail", async (ctx, next) => {
    if (!isFromThisMachine(ctx)) {
      return next();
    }
    const { url, catalogues } = ctx.state.site;
    const mails = (await readLocalMailbox(core)).map(({ mail, ...entry }) => ({
      ...entry,
      ...composeMail(mail, core.settings, catalogues),
      to: mail.to,
    }));
    return renderPage(ctx, "mailbox", { mails, address: `${url.path}/dev/mail` });
  });

  router.get("/dev/mail/:id", async (ctx, next) => {
    const mails = isFromThisMachine(ctx) ? await readLocalMailbox(core) : [];
    const found = mails.find(({ id }) => String(id) === ctx.params.id);
    if (!found) {
      return next();
    }
    const { catalogues } = ctx.state.site;
    ctx.set("Content-Security-Policy", MAIL_POLICY);
    ctx.type = "html";
    ctx.body = toHtml(composeMail(found.mail, core.settings, catalogues));
  });
  return mount(router);
}

/** The mails open every account. A tunnel, a proxy or a rebound DNS name must not reach them. */
function isFromThisMachine(ctx: Context): boolean {
  const peer = parseIpAddress(ctx.socket.remoteAddress ?? "") ?? "";
  return (
    (peer === "::1" || peer.startsWith("127.")) &&
    isLoopbackHost(URL.parse(`http://${ctx.get("Host")}`)?.hostname ?? "") &&
    !Object.keys(ctx.headers).some((name) => FORWARDING_HEADER.test(name))
  );
}
