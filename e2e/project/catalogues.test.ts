import { expect, test } from "vitest";
import { loadCatalogues } from "../../src/http/views/messages.ts";

const { en, ...translations } = loadCatalogues();

const placeholders = (catalogue) =>
  Object.entries(catalogue).map(([key, text]) => [
    key,
    [...new Set(text.match(/\{\w+\}/g))].sort(),
  ]);

test.each(Object.keys(translations))("%s has the keys and placeholders of English", (language) => {
  expect(placeholders(translations[language])).toEqual(placeholders(en));
});
