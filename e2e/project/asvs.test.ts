import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tally } from "../support/api.ts";
import { read } from "../support/docs.ts";
import { PROJECT } from "../support/machine.ts";

/** In ASVS 5.0.0, levels 1 and 2 are the first so many requirements of each of these sections. */
const SECTIONS = {
  6: { 1: 3, 2: 12, 3: 4, 4: 4, 5: 5, 6: 3, 8: 4 },
  7: { 1: 3, 2: 4, 3: 2, 4: 5, 5: 2, 6: 2 },
  9: { 1: 3, 2: 4 },
  10: { 1: 2, 2: 2, 3: 4, 4: 11, 5: 5, 6: 2, 7: 3 },
};
const NUMBERS = Object.entries(SECTIONS).flatMap(([chapter, sections]) =>
  Object.entries(sections).flatMap(([section, count]) =>
    Array.from({ length: count }, (_, index) => `${chapter}.${section}.${index + 1}`),
  ),
);

const LINK = /\[([^\]]+)\]\(([^)]+)\)/g;

const page = read("docs/reference/asvs.md");

/** The cells of each table row, without the heads. */
const cellsIn = (text) =>
  text.match(/^\| .*$(?!\n\|-)/gm).map((row) =>
    row
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
const under = (heading) => page.split(`# ${heading}\n`)[1].split("\n#")[0];
const linksIn = (text) => [...text.matchAll(LINK)].map(([, label, target]) => ({ label, target }));
const isTest = ({ target }) => target.endsWith(".test.ts");

const rows = cellsIn(page.slice(page.indexOf("\n## Chapter "))).map(
  ([number, requirement, result, evidence = ""]) => ({ number, requirement, result, evidence }),
);
const numbersOf = (some) => some.map(({ number }) => number).sort();

test("the page has each of the 89 requirements once", () => {
  expect(NUMBERS).toHaveLength(89);
  expect(numbersOf(rows)).toEqual([...NUMBERS].sort());
});

test("what is met has a test, or a link if it asks for documentation; the rest has a reason", () => {
  function isBacked({ number, requirement, result, evidence }) {
    const links = linksIn(evidence);
    const isDocumentation = /^[67]\.1\./.test(number);
    const isShown = isDocumentation ? links.length > 0 : links.some(isTest);
    const hasReason = /\w+ .*\w\S*\./.test(evidence.replace(LINK, "link"));
    return requirement && (result.startsWith("Met") ? isShown : hasReason);
  }
  expect(numbersOf(rows.filter((row) => !isBacked(row)))).toEqual([]);
});

test("each title that is cited is in the file that is cited", () => {
  function isThere({ label, target }) {
    const file = join(PROJECT, "docs", "reference", target);
    const title = /^"(.+)"$/.exec(label)?.[1];
    const isNamed = () =>
      title ? readFileSync(file, "utf8").includes(title) : target.endsWith(label.slice(1, -1));
    return existsSync(file) && isNamed();
  }
  const cited = linksIn(page).filter(isTest);
  expect(cited.length).toBeGreaterThan(0);
  expect(cited.filter((link) => !isThere(link))).toEqual([]);
});

test("the counts at the top are those of the rows", () => {
  const counts = cellsIn(under("ASVS level 2")).map(([result, count]) => [result, Number(count)]);
  expect(Object.fromEntries(counts)).toEqual(tally(rows.map(({ result }) => result)));
});

test.each([
  ["What the login APIs demand", "Departs (API)"],
  ["What Foyer itself does", "Departs (Foyer)"],
])("%s names every row that departs for that reason, and no other", (heading, kind) => {
  const named = cellsIn(under(heading)).flatMap(([numbers]) => numbers.split(", "));
  const departing = rows.filter(({ result }) => result === kind);
  expect([...new Set(named)].sort()).toEqual(numbersOf(departing));
});
