import { isLanguage, LANGUAGES, type Language } from "../core/model/language.ts";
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

/** The visitor's choice in `lang`, else their account's or their browser's. */
export function languageOf(ctx: Context): Language {
  const accepted = ctx.acceptsLanguages(...LANGUAGES);
  return (
    chosenLanguage(ctx) ?? ctx.state.language ?? (isLanguage(accepted) ? accepted : LANGUAGES[0])
  );
}

export function chosenLanguage(ctx: Context): Language | undefined {
  const lang = ctx.state.query.get("lang");
  return isLanguage(lang) ? lang : undefined;
}
