import type { Incoming } from "./errors.ts";

/** A script's request or an image cannot follow a redirect to a sign-in page. */
export function wantsPage({ headers }: Incoming): boolean {
  // Browsers send `Sec-Fetch-*` only to https and loopback addresses.
  return headers.has("Sec-Fetch-Dest")
    ? headers.get("Sec-Fetch-Mode") === "navigate"
    : (headers.get("Accept") ?? "").includes("text/html");
}

export function isReading({ method }: Incoming): boolean {
  return method === "GET" || method === "HEAD";
}

export function isFromOtherOrigin({ headers }: Incoming, home: string): boolean {
  const [site, origin] = [headers.get("Sec-Fetch-Site"), headers.get("Origin")];
  return site
    ? !["same-origin", "none"].includes(site)
    : origin !== null && origin !== new URL(home).origin;
}

/** A redirect, or 204 without a location. */
export function sendOn(location: string | undefined, cookies: string[] = []): Response {
  // The address that is being left may hold a token.
  const headers = new Headers({ "Cache-Control": "no-store", "Referrer-Policy": "no-referrer" });
  if (location) {
    headers.set("Location", location);
  }
  for (const line of cookies) {
    headers.append("Set-Cookie", line);
  }
  return new Response(null, { status: location ? 303 : 204, headers });
}

/** A sentence and a way on. Apps bring pages of their own through `onError`. */
export function plainPage(status: number, text: string, wayOn: string): Response {
  const head = '<meta name="viewport" content="width=device-width"><title>Your sign-in</title>';
  return new Response(`<!doctype html><html lang="en">${head}<p>${escapeHtml(text)}</p>${wayOn}`, {
    status,
    headers: {
      "Content-Type": "text/html; charset=utf-8",
      "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
      "Referrer-Policy": "strict-origin",
    },
  });
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
