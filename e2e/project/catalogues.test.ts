import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { EVENT_KINDS } from "../../src/core/model/audit-event.ts";
import { loadCatalogues } from "../../src/ui/messages.ts";
import { PROJECT } from "../support/machine.ts";

const { en, ...translations } = loadCatalogues({});
const read = (name) => JSON.parse(readFileSync(join(PROJECT, `views/messages/en/${name}.json`)));
const englishOnly = { ...read("console"), ...read("console-clients") };

const placeholders = (catalogue) =>
  Object.entries(catalogue)
    .filter(([key]) => !(key in englishOnly))
    .map(([key, text]) => [key, [...new Set(text.match(/\{\w+\}/g))].sort()]);

test.each(Object.keys(translations))("%s has the keys and placeholders of English", (language) => {
  expect(placeholders(translations[language])).toEqual(placeholders(en));
});

test("every kind of event has its words", () => {
  expect(EVENT_KINDS.filter((kind) => !en[`event.${kind}`])).toEqual([]);
});
