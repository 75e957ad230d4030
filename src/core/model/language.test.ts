import { expect, test } from "vitest";
import { LANGUAGES, matchLanguage, parseLanguageTag } from "./language.ts";

test.each([
  [["fr-CA"], "fr"],
  [["PT_br"], "pt-BR"],
  [["pt"], "pt-BR"],
  [["pt-PT", "en"], "pt-BR"],
  [["zh"], "zh-CN"],
  [["zh-Hans-SG"], "zh-CN"],
  [["zh-TW", "ja"], "ja"],
  [["zh-TW"], "zh-CN"],
  [["sv", "nl-BE", "de"], "nl"],
  [["sv"], undefined],
  [["", "*", "../en", "__proto__", 7, null], undefined],
])("the wishes %j get %s", (wishes, expected) => {
  expect(matchLanguage(wishes, LANGUAGES)).toBe(expected);
});

test("a theme's regional language serves its region alone", () => {
  const offered = [...LANGUAGES, "de-CH", "zh-TW"];
  const served = ["de-CH", "de-AT", "zh-HK"].map((wish) => matchLanguage([wish], offered));
  expect(served).toEqual(["de-CH", "de", "zh-TW"]);
});

test("a tag is read in any case, and with an underscore", () => {
  expect(["pt_br", "SV", "English", "en-"].map(parseLanguageTag)).toEqual([
    "pt-BR",
    "sv",
    undefined,
    undefined,
  ]);
});
