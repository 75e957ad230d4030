import { test } from "vitest";
import { ERROR_MEANINGS, PROBLEMS } from "../../../src/protocols/entrecode/problems.ts";
import { code, expectGenerated, table } from "./generated.ts";

test("docs/reference/errors.md has every error string and problem code", () => {
  const strings = Object.entries(ERROR_MEANINGS).map(([name, meaning]) => [code(name), meaning]);
  const problems = Object.entries(PROBLEMS).map(([number, { status, title, meaning }]) => [
    code(number),
    String(status),
    title,
    meaning,
  ]);
  expectGenerated("docs/reference/errors.md", {
    strings: table(["Error", "Meaning"], strings),
    problems: table(["Code", "Usual status", "Title", "Meaning"], problems),
  });
});
