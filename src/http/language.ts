import type { Core } from "../core/core.ts";
import { LANGUAGES, type Language, matchLanguage } from "../core/model/language.ts";
import { findBrowserLanguage } from "../core/services/tokens/browser-sessions.ts";
import type { Context, Middleware } from "./context.ts";
import { readCookie, setCookie } from "./cookies.ts";
import { readSessionKey } from "./session-cookie.ts";

const COOKIE = "foyer_lang";

/** The visitor's choice, else their account's language, else their browser's. */
export function languageOf(ctx: Context): Language {
  return chosenLanguage(ctx) ?? ctx.state.language ?? usualLanguage(ctx);
}

function usualLanguage(ctx: Context): Language {
  return (
    keptLanguage(ctx) ??
    bestOffered(ctx, [ctx.state.accountLanguage]) ??
    acceptedLanguage(ctx) ??
    LANGUAGES[0]
  );
}

function acceptedLanguage(ctx: Context): Language | undefined {
  const byWeight = ctx.headers["accept-language"] ? ctx.acceptsLanguages() : [];
  return bestOffered(
    ctx,
    byWeight.map((tag) => (tag === "*" ? LANGUAGES[0] : tag)),
  );
}

function bestOffered(ctx: Context, wishes: unknown[]): Language | undefined {
  return matchLanguage(wishes, ctx.state.site.catalogues.languages);
}

function keptLanguage(ctx: Context): Language | undefined {
  return ctx.headers.cookie ? bestOffered(ctx, [readCookie(ctx, COOKIE)]) : undefined;
}

/** In this request: by `lang`, or as an OpenID app says it. */
export function chosenLanguage(ctx: Context): Language | undefined {
  const { query } = ctx.state;
  return bestOffered(ctx, [query.get("lang")]) ?? languageAmong(ctx, query.get("ui_locales"));
}

/** In this request, or on an earlier page. */
export function preferredLanguage(ctx: Context): Language | undefined {
  return chosenLanguage(ctx) ?? keptLanguage(ctx);
}

/** The first that Foyer speaks, of language tags with spaces between them. */
export function languageAmong(ctx: Context, tags: unknown): Language | undefined {
  return typeof tags === "string" ? bestOffered(ctx, tags.split(" ")) : undefined;
}

/** Before a page is worded. A choice is kept, as the way leads through apps and providers. */
export async function settleLanguage(ctx: Context): Promise<Language> {
  const { state } = ctx;
  if (!state.language && !keptLanguage(ctx)) {
    state.accountLanguage ??= await state.findAccountLanguage?.();
  }
  state.findAccountLanguage = undefined;
  // Mails and apps mostly name the language that the person would get anyway, which is no choice.
  const lang = chosenLanguage(ctx);
  if (lang && ctx.method === "GET" && lang !== usualLanguage(ctx)) {
    setCookie(ctx, COOKIE, lang);
  }
  return languageOf(ctx);
}

export function forgetChosenLanguage(ctx: Context): void {
  setCookie(ctx, COOKIE, null);
}

/** Lets any page follow the account that the browser is signed in to. Only a page looks it up. */
export function followAccountLanguage(core: Core): Middleware {
  return (ctx, next) => {
    // A page that tells of a database's fault has to do without it.
    ctx.state.findAccountLanguage = async () =>
      ctx.status >= 500 ? undefined : findBrowserLanguage(core, readSessionKey(ctx));
    return next();
  };
}
