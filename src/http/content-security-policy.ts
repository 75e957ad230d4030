import type { Context } from "./context.ts";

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

/**
 * There is no `form-action`: browsers apply it to every redirect after a form, and a callback may
 * send the visitor on to any site.
 */
export function contentSecurityPolicy({ logoURL, hasCaptcha }: Embedded = {}): string {
  const logoSource = logoURL ? ` ${sourceFor(new URL(logoURL))}` : "";
  const directives = [
    "default-src 'none'",
    "style-src 'self'",
    ...(hasCaptcha ? RECAPTCHA_DIRECTIVES : ["script-src 'self'"]),
    "font-src 'self'",
    `img-src 'self'${logoSource}`,
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ];
  return directives.join("; ");
}

export function setContentSecurityPolicy(ctx: Context, embedded?: Embedded): void {
  ctx.set("Content-Security-Policy", contentSecurityPolicy(embedded));
}

/** A policy cannot name an IPv6 address, or a host with a character like `_`. Its scheme stands in. */
function sourceFor({ hostname, origin, protocol }: URL): string {
  return /^[a-z\d.-]+$/.test(hostname) ? origin : protocol;
}
