import helmet from "koa-helmet";
import type { PublicUrl } from "../platform/settings/public-url.ts";
import type { Context, Middleware } from "./context.ts";

const RECAPTCHA_DIRECTIVES = [
  "script-src 'self' https://www.google.com/recaptcha/ https://www.gstatic.com/recaptcha/",
  "frame-src https://www.google.com/recaptcha/ https://recaptcha.google.com/recaptcha/",
  "connect-src https://www.google.com/recaptcha/",
];

/** What a page loads from other sites. */
interface Embedded {
  logoURL?: string | undefined;
  hasCaptcha?: boolean;
}

export function securityHeaders(url: PublicUrl): Middleware {
  const helmetHeaders = helmet({
    contentSecurityPolicy: false,
    // `no-referrer` would make Foyer's own forms send `Origin: null`.
    referrerPolicy: { policy: "same-origin" },
    // An app that opens the sign-in in a pop-up must keep hold of that window.
    crossOriginOpenerPolicy: false,
    // Other subdomains are not Foyer's to decide for.
    strictTransportSecurity: url.isHttps && { includeSubDomains: false },
    xFrameOptions: { action: "deny" },
  });

  return (ctx, next) => {
    ctx.set("Cache-Control", "no-store");
    setContentSecurityPolicy(ctx);
    return helmetHeaders(ctx, next);
  };
}

/**
 * There is no `form-action`: browsers apply it to every redirect after a form, and a callback may
 * send the visitor on to any site.
 */
export function setContentSecurityPolicy(
  ctx: Context,
  { logoURL, hasCaptcha }: Embedded = {},
): void {
  const logoOrigin = logoURL ? ` ${new URL(logoURL).origin}` : "";
  const directives = [
    "default-src 'none'",
    "style-src 'self'",
    ...(hasCaptcha ? RECAPTCHA_DIRECTIVES : ["script-src 'self'"]),
    "font-src 'self'",
    `img-src 'self'${logoOrigin}`,
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ];
  ctx.set("Content-Security-Policy", directives.join("; "));
}
