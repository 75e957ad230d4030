import type { Context } from "./context.ts";

const HTML = "text/html";
const JSON_TYPES = ["application/json", "application/hal+json", "application/problem+json"];

/** A program sends JSON, or prefers it. A caller that accepts anything is taken for a browser. */
export function isProgram(ctx: Context): boolean {
  if (ctx.state.body.format === "json") {
    return true;
  }
  const preferred = ctx.accepts(HTML, ...JSON_TYPES);
  return preferred !== false && preferred !== HTML;
}

/** For routes that answer with JSON unless a page is asked for by name. */
export function prefersHtml(ctx: Context): boolean {
  ctx.vary("Accept");
  return ctx.accepts(...JSON_TYPES, HTML) === HTML;
}

/** Whether a browser is loading a page. It sends the first header only to HTTPS and loopback. */
export function isNavigation(ctx: Context): boolean {
  return ctx.get("Sec-Fetch-Mode") === "navigate" || ctx.get("Upgrade-Insecure-Requests") === "1";
}
