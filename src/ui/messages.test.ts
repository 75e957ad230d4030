import { expect, onTestFinished, test, vi } from "vitest";

test("a catalogue is read when its language is first used, and not for the switcher", async () => {
  // A copy of the module, as other tests have filled the cache of the shared one.
  const { loadCatalogues } = await import("./messages.ts?unused");
  const parse = vi.spyOn(JSON, "parse");
  onTestFinished(() => parse.mockRestore());
  const loaded = () => parse.mock.results.flatMap(({ value }) => value?.["language.name"] ?? []);

  const catalogues = loadCatalogues({});
  expect(catalogues.languages.map(catalogues.nameOf)).toContain("Français");
  expect(loaded()).toEqual([]);

  catalogues.translator("fr")("signIn.title");
  catalogues.translator("fr")("signUp.title");
  expect(loaded()).toEqual(["Français"]);
});
