import { type ClientRequest, IncomingMessage, ServerResponse } from "node:http";
import { Socket } from "node:net";
import helmet from "helmet";
import type { PublicUrl } from "../platform/settings/public-url.ts";
import { contentSecurityPolicy } from "./content-security-policy.ts";
import type { Middleware } from "./context.ts";
import { fitRedirect, isRedirect } from "./fit-headers.ts";

export function securityHeaders(url: PublicUrl): Middleware {
  const setHelmetHeaders = helmet({
    contentSecurityPolicy: false,
    // `no-referrer` would make Foyer's own forms send `Origin: null`.
    referrerPolicy: { policy: "same-origin" },
    // An app that opens the sign-in in a pop-up must keep hold of that window.
    crossOriginOpenerPolicy: false,
    // Other subdomains are not Foyer's to decide for.
    strictTransportSecurity: url.isHttps && { includeSubDomains: false },
    xFrameOptions: { action: "deny" },
  });

  // They are the same for every answer, so they are worked out once.
  const sample = new ServerResponse(new IncomingMessage(new Socket()));
  sample.setHeader("Cache-Control", "no-store");
  sample.setHeader("Content-Security-Policy", contentSecurityPolicy());
  setHelmetHeaders(sample.req, sample, () => undefined);
  const names = (sample as unknown as ClientRequest).getRawHeaderNames();
  const headers = names.map((name) => [name, String(sample.getHeader(name))] as const);

  return async (ctx, next) => {
    for (const [name, value] of headers) {
      ctx.res.setHeader(name, value);
    }
    await next();
    if (isRedirect(ctx)) {
      await fitRedirect(ctx);
    }
  };
}
