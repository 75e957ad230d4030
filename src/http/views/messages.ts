import { readFileSync } from "node:fs";
import type english from "../../../views/messages/en.json";
import { LANGUAGES, type Language } from "../../core/visitors/language.ts";
import { packageFile } from "../../platform/package-files.ts";

export type MessageKey = keyof typeof english;

/** The pages that have a `<group>.<name>.title` in the catalogue. */
export type PageName<
  Group extends string,
  Key = MessageKey,
> = Key extends `${Group}.${infer Name}.title` ? Name : never;

export type MessageValues = Record<string, string | number>;
export type Catalogues = Record<Language, Record<MessageKey, string>>;

/** Returns plain text; the template that prints it escapes it. */
export type Translate = (key: MessageKey, values?: MessageValues) => string;

export function loadCatalogues(): Catalogues {
  const entries = LANGUAGES.map((language) => {
    const file = packageFile("views", "messages", `${language}.json`);
    return [language, JSON.parse(readFileSync(file, "utf8"))];
  });
  return Object.fromEntries(entries);
}

export function translator(catalogues: Catalogues, language: Language): Translate {
  return (key, values = {}) =>
    catalogues[language][key].replace(/\{(\w+)\}/g, (_, name: string) => String(values[name]));
}
