import type account from "../../views/messages/en/account.json";
import type admin from "../../views/messages/en/console.json";
import type adminAccounts from "../../views/messages/en/console-accounts.json";
import type adminAudit from "../../views/messages/en/console-audit.json";
import type adminClients from "../../views/messages/en/console-clients.json";
import type adminDelivery from "../../views/messages/en/console-delivery.json";
import type adminDirectory from "../../views/messages/en/console-directory.json";
import type adminSettings from "../../views/messages/en/console-settings.json";
import type adminSupport from "../../views/messages/en/console-support.json";
import type demo from "../../views/messages/en/demo.json";
import type errors from "../../views/messages/en/errors.json";
import type mail from "../../views/messages/en/mail.json";
import type signIn from "../../views/messages/en/sign-in.json";
import { LANGUAGES, type Language, matchLanguage, scriptOf } from "../core/model/language.ts";
import { offeredLanguages } from "../core/services/accounts/offered-languages.ts";
import { packageFile } from "../platform/package-files.ts";
import type { Brand } from "../platform/settings/brand-settings.ts";
import { readTextFile } from "../platform/text-file.ts";
import { directionOf, isolate } from "./direction.ts";
import { compileMessage, type Format, type MessageValues } from "./message-format.ts";
import { filesUnder } from "./theme-files.ts";
import { type Catalogue, readThemeMessages } from "./theme-messages.ts";

export type MessageKey = keyof (typeof account &
  typeof admin &
  typeof adminAccounts &
  typeof adminSettings &
  typeof adminClients &
  typeof adminDelivery &
  typeof adminAudit &
  typeof adminDirectory &
  typeof demo &
  typeof errors &
  typeof mail &
  typeof adminSupport &
  typeof signIn);

/** The pages that have a `<group>.<name>.title` in the catalogue. */
export type PageName<
  Group extends string,
  Key = MessageKey,
> = Key extends `${Group}.${infer Name}.title` ? Name : never;

export type { MessageValues };

/** Returns plain text; the template that prints it escapes it. */
export type Translate = (key: MessageKey, values?: MessageValues) => string;

export interface Catalogues {
  /** Foyer's own, and then those of the theme. */
  languages: readonly Language[];
  /** Has every key, the console's too. */
  readonly en: Partial<Record<MessageKey, string>>;
  /** What a language calls itself. This loads no catalogue. */
  nameOf(language: Language): string;
  /** Loads the catalogue of one of `languages`, the first time. */
  translator(language: Language): Translate;
}

/** As `language.name` in each catalogue, so that a list of the languages need not load them all. */
const NAMES: Record<Language, string> = {
  en: "English",
  de: "Deutsch",
  fr: "Français",
  es: "Español",
  it: "Italiano",
  "pt-BR": "Português (Brasil)",
  nl: "Nederlands",
  pl: "Polski",
  ja: "日本語",
  "zh-CN": "简体中文",
  ko: "한국어",
  ar: "العربية",
} satisfies Record<(typeof LANGUAGES)[number], string>;

const packagedCatalogues = new Map<Language, Catalogue>();

/** Reads only the theme's messages now, and throws an OperatorError for a mistake in them. */
export function loadCatalogues(brand: Brand): Catalogues {
  const themed = readThemeMessages(brand, () => packaged("en"));
  const catalogues = new Map<Language, Catalogue>();
  const translators = new Map<Language, Translate>();
  const names = new Map(Object.entries(NAMES));
  const catalogueOf = (language: Language): Catalogue =>
    cached(catalogues, language, () => ({ ...packaged(language), ...themed.get(language) }));

  return {
    languages: offeredLanguages(brand),
    get en(): Catalogue {
      return catalogueOf("en");
    },
    nameOf: (language) =>
      themed.get(language)?.["language.name"] || cached(names, language, () => ownName(language)),
    translator: (language) =>
      cached(translators, language, () => createTranslator(language, catalogueOf)),
  };
}

/** For any language, also one that is no longer offered. */
export function translator(catalogues: Catalogues, language: Language): Translate {
  return catalogues.translator(matchLanguage([language], catalogues.languages) ?? LANGUAGES[0]);
}

function createTranslator(
  language: Language,
  catalogueOf: (language: Language) => Catalogue,
): Translate {
  const direction = directionOf(language);
  const sources = withFallbacks(language);
  const formats = new Map<string, Format>();

  const compile = (key: string): Format => {
    const source = sources.find((one) => Object.hasOwn(catalogueOf(one), key)) ?? language;
    if (!Object.hasOwn(catalogueOf(source), key)) {
      return () => key;
    }
    const message = catalogueOf(source)[key] ?? key;
    const format = compileMessage(message, source);
    const own = source === language ? direction : directionOf(source);
    const translate: Format = (values) => {
      const isolated = Object.entries(values).map(([name, value]) => [
        name,
        typeof value === "string" ? isolate(value, own) : value,
      ]);
      const text = format(Object.fromEntries(isolated));
      // Or the full stop of an English sentence would stand at its left end.
      return own === direction ? text : isolate(text, direction);
    };
    const constant = message.includes("{") ? undefined : translate({});
    return constant === undefined ? translate : () => constant;
  };
  return (key, values = {}) => cached(formats, key, compile)(values);
}

/** A theme's `de-CH` takes what it lacks from `de`, and every language from English. */
function withFallbacks(language: Language): Language[] {
  const related = matchLanguage([language], LANGUAGES);
  const isReadable = related !== undefined && scriptOf(related) === scriptOf(language);
  return [language, ...(isReadable ? [related] : []), LANGUAGES[0]];
}

function packaged(language: Language): Catalogue {
  return cached(packagedCatalogues, language, () => {
    const files = [...filesUnder(packageFile("views", "messages", language)).values()];
    return Object.assign({}, ...files.map((file) => JSON.parse(readTextFile(file))));
  });
}

function ownName(language: Language): string {
  const name =
    new Intl.DisplayNames([language, "en"], { type: "language" }).of(language) ?? language;
  return name.replace(/^./u, (first) => first.toLocaleUpperCase(language));
}

function cached<Value>(
  values: Map<string, Value>,
  key: string,
  make: (key: string) => Value,
): Value {
  if (!values.has(key)) {
    values.set(key, make(key));
  }
  return values.get(key) as Value;
}
