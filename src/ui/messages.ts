import type account from "../../views/messages/en/account.json";
import type admin from "../../views/messages/en/console.json";
import type adminClients from "../../views/messages/en/console-clients.json";
import type demo from "../../views/messages/en/demo.json";
import type errors from "../../views/messages/en/errors.json";
import type mail from "../../views/messages/en/mail.json";
import type signIn from "../../views/messages/en/sign-in.json";
import { LANGUAGES, type Language } from "../core/model/language.ts";
import { readJsonFile } from "../platform/json-file.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { packageFile } from "../platform/package-files.ts";
import type { Brand } from "../platform/settings/brand-settings.ts";
import { readTextFile } from "../platform/text-file.ts";
import { filesUnder, themeFiles } from "./theme.ts";

export type MessageKey = keyof (typeof account &
  typeof admin &
  typeof adminClients &
  typeof demo &
  typeof errors &
  typeof mail &
  typeof signIn);

/** The pages that have a `<group>.<name>.title` in the catalogue. */
export type PageName<
  Group extends string,
  Key = MessageKey,
> = Key extends `${Group}.${infer Name}.title` ? Name : never;

export type MessageValues = Record<string, string | number>;
export type Catalogues = Record<Language, Partial<Record<MessageKey, string>>>;

/** Returns plain text; the template that prints it escapes it. */
export type Translate = (key: MessageKey, values?: MessageValues) => string;

type Catalogue = Record<string, string>;

const PLACEHOLDER = /\{(\w+)\}/g;

/** Throws an OperatorError for a mistake in a theme's messages. */
export function loadCatalogues(brand: Brand): Catalogues {
  const entries = LANGUAGES.map((language) => {
    const catalogue: Catalogue = {};
    const path = ["views", "messages", language];
    for (const file of filesUnder(packageFile(...path)).values()) {
      Object.assign(catalogue, JSON.parse(readTextFile(file)));
    }
    for (const file of themeFiles(brand, ...path).values()) {
      if (file.endsWith(".json")) {
        Object.assign(catalogue, readOverrides(file, catalogue));
      }
    }
    return [language, catalogue];
  });
  return Object.fromEntries(entries);
}

/** The console's messages exist in English only. */
export function translator(catalogues: Catalogues, language: Language): Translate {
  return (key, values = {}) =>
    (catalogues[language][key] ?? catalogues.en[key] ?? key).replace(PLACEHOLDER, (_, name) =>
      String(values[name]),
    );
}

function readOverrides(file: string, known: Catalogue): object {
  const { value, placeOf } = readJsonFile(file);
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new OperatorError(`${placeOf([])}: must be an object in { }`);
  }
  for (const [key, text] of Object.entries(value)) {
    const fault = faultOf(text, Object.hasOwn(known, key) ? known[key] : undefined);
    if (fault) {
      throw new OperatorError(`${placeOf([key])}: ${key} ${fault}`);
    }
  }
  return value;
}

function faultOf(text: unknown, original: string | undefined): string | undefined {
  if (original === undefined) {
    return "is not one of Foyer's messages";
  }
  if (typeof text !== "string") {
    return "must be text in double quotes";
  }
  const unknown = text.match(PLACEHOLDER)?.find((name) => !original.includes(name));
  return unknown && `has no ${unknown}`;
}
