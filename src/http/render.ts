import { relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "../core/model/client.ts";
import { LANGUAGES, type Language } from "../core/model/language.ts";
import { bearsOwnName } from "../core/model/own-client.ts";
import { memoize } from "../platform/memoize.ts";
import { packageFile } from "../platform/package-files.ts";
import type { Brand } from "../platform/settings/brand-settings.ts";
import { directionOf } from "../ui/direction.ts";
import { type MessageKey, type MessageValues, type Translate, translator } from "../ui/messages.ts";
import { themedTemplates } from "../ui/theme.ts";
import { setContentSecurityPolicy } from "./content-security-policy.ts";
import type { Context, Middleware, Templates } from "./context.ts";
import { settleLanguage } from "./language.ts";
import { withQuery } from "./query-string.ts";

export interface Action {
  label: MessageKey;
  href: string;
}

export interface PageData {
  /** Whose name and logo stand on top. */
  client?: Client | undefined;
  /** Where this page can be fetched again. If given, the page offers the other languages. */
  address?: string;
  captchaSiteKey?: string | undefined;
  /** For the placeholders of the page's messages. */
  values?: MessageValues | undefined;
  [name: string]: unknown;
}

/** Loaded for the first page, and run only for pages: most requests are for the APIs. */
export function lazyTemplates(brand: Brand): Templates {
  let loaded: Promise<Middleware> | undefined;
  return () => {
    loaded ??= loadTemplates(brand);
    return loaded;
  };
}

async function loadTemplates(brand: Brand): Promise<Middleware> {
  const { default: views } = await import("koa-views");
  // Loading it takes long, and so does the first page. Requests that wait are answered in between.
  await sleep(5);
  const folder = packageFile("views");
  const eta = themedTemplates(brand);
  // The eta adapter that comes with koa-views cannot find layouts and partials.
  const nameOf = memoize((file) => relative(folder, file));
  const render = async (file: string, data: object): Promise<string> =>
    eta.render(nameOf(file), { body: undefined, ...data });
  return views(folder, { extension: "eta", engineSource: { eta: render } });
}

/** Renders `views/pages/<page>.eta` in the visitor's language. */
export async function renderPage(ctx: Context, page: string, data: PageData = {}): Promise<void> {
  const { url, brand, assets, catalogues, templates } = ctx.state.site;
  const { client, address } = data;
  const language = await settleLanguage(ctx);

  const inLanguage = address && !ctx.state.language && withQuery(address, { lang: "" });
  const languages = inLanguage
    ? catalogues.languages.map((lang) => ({
        lang,
        name: catalogues.nameOf(lang),
        // The parameter is the last one, and no tag needs escaping.
        href: inLanguage.replace(/#|$/, `${lang}$&`),
        isCurrent: lang === language,
      }))
    : [];

  setContentSecurityPolicy(ctx, {
    logoURL: (client ?? brand).logoURL,
    hasCaptcha: Boolean(data.captchaSiteKey),
  });
  ctx.vary("Accept-Language");
  await (await templates())(ctx, async () => undefined);
  const common = {
    language,
    direction: directionOf(language),
    languages,
    otherLanguages: languages.filter(({ lang, isCurrent }) => !isCurrent && fitsInRow(lang)),
    t: withValues(translator(catalogues, language), data.values),
    asset: assets.urlOf,
    extraStyles: assets.extraStyles,
    root: url.path,
    signOutAt: ctx.state.signOutAt,
    brand,
    isApp: client !== undefined && !bearsOwnName(brand, client),
  };
  await ctx.render(`pages/${page}.eta`, { address, ...data, ...common });
}

/** A theme's older template does not know that a newer message has placeholders. */
function withValues(t: Translate, ofPage: MessageValues | undefined): Translate {
  return ofPage ? (key, values) => t(key, { ...ofPage, ...values }) : t;
}

/** The first release's footer lists these in a row that cannot wrap: its two, and a theme's own. */
function fitsInRow(language: Language): boolean {
  return (LANGUAGES as readonly Language[]).indexOf(language) < 2;
}
