import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { EVENT_KINDS } from "../../src/core/model/audit-event.ts";
import { LANGUAGES } from "../../src/core/model/language.ts";
import { readJsonFile } from "../../src/platform/json-file.ts";
import { compileMessage, placeholdersOf } from "../../src/ui/message-format.ts";
import { loadCatalogues } from "../../src/ui/messages.ts";
import { PROJECT } from "../support/machine.ts";

const FOLDER = join(PROJECT, "views/messages");
const COUNTS = [...Array(120).keys(), 1000];

const filesOf = (language) => readdirSync(join(FOLDER, language));
// This reader refuses a key that a file has twice.
const read = (language, file) => readJsonFile(join(FOLDER, language, file)).value;
const messagesOf = (language, files = filesOf(language)) =>
  files.flatMap((file) => Object.entries(read(language, file)));
const namesIn = (text) => [...new Set(placeholdersOf(text).map(({ name }) => name))].sort();

const forVisitors = filesOf("en").filter((file) => !file.startsWith("console"));
const catalogues = loadCatalogues({});

describe.each(LANGUAGES.slice(1))("%s", (language) => {
  test("has the files, keys and placeholders of English, but for the console", () => {
    const outline = (one) =>
      Object.fromEntries(messagesOf(one, forVisitors).map(([key, text]) => [key, namesIn(text)]));
    expect(filesOf(language)).toEqual(forVisitors);
    expect(outline(language)).toEqual(outline("en"));
  });
});

describe.each(LANGUAGES)("%s", (language) => {
  const messages = messagesOf(language);

  test("has each key once, and the name that the switcher shows", () => {
    const keys = messages.map(([key]) => key);
    expect(keys.filter((key, index) => keys.indexOf(key) !== index)).toEqual([]);
    expect(catalogues.nameOf(language)).toBe(Object.fromEntries(messages)["language.name"]);
  });

  test("has every plural form that the language needs, and none that it lacks", () => {
    const rules = new Intl.PluralRules(language);
    const needed = [...new Set(["other", ...COUNTS.map((count) => rules.select(count))])];
    const known = rules.resolvedOptions().pluralCategories;
    const isInStep = ({ forms = needed }) =>
      needed.every((form) => forms.includes(form)) &&
      forms.every((form) => known.includes(form) || form.startsWith("="));
    expect(messages.filter(([, text]) => !placeholdersOf(text).every(isInStep))).toEqual([]);
  });

  test("formats every message, with no syntax or direction mark left over", () => {
    for (const [key, text] of messages) {
      const format = compileMessage(text, language);
      for (const count of [0, 1, 2, 3, 11, 100]) {
        const values = Object.fromEntries(namesIn(text).map((name) => [name, count]));
        expect(format(values), key).not.toMatch(/^\s*$|[{}\p{Bidi_Control}]|undefined|NaN/u);
      }
    }
  });
});

test("every kind of event has its words", () => {
  expect(EVENT_KINDS.filter((kind) => !catalogues.en[`event.${kind}`])).toEqual([]);
});
