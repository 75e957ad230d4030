import { expect, test } from "vitest";
import { OperatorError } from "../../src/platform/operator-error.ts";
import { useFoyer } from "../support/foyer.ts";
import { importHere } from "../support/import-here.ts";
import { ndjson } from "../support/imports.ts";

const foyer = useFoyer();
const MB = 1024 * 1024;
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
const aliases = Array.from({ length: 40 }, (_, n) => `  a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);

test.each([
  ["20 MB of commas", () => `email\n${",".repeat(20 * MB)}`, "a line of over"],
  ["2 MB of commas", () => `email\n${",".repeat(2 * MB)}`, "over 1048576 characters"],
  ["a row of too many cells", () => `email\n${"a,".repeat(20_000)}`, "over 16384 cells"],
  ["too many columns", () => `email${",a".repeat(2000)}\na@example.com`, "over 1000 columns"],
  ["empty lines", () => `email\n${",\n".repeat(3_000_000)}`, "empty lines"],
  ["the header again and again", () => "email\n".repeat(20_000), "empty or repeat the header"],
  ["rows of nobody", () => `email\n${"a\n".repeat(20_000)}`, "first 10000 rows"],
  ["passwords of nobody", () => `email,password\n${"x,y\n".repeat(5 * MB)}`, "first 10000 rows"],
  ["20 MB of brackets", () => `{"users":${"[".repeat(20 * MB)}`, "a line of over"],
  ["deep JSON", () => `{"users":[{"email":${nested(8000)}}]}`, "nested over 64"],
  ["deep JSON beside the users", () => `{"realm":${nested(8000)}}`, "nested over 64"],
  ["a huge user", () => `{"users":[[${"{},".repeat(MB)}{}]]}`, "over 1048576 characters"],
  ["deep YAML", () => `users:\n  a: ${nested(8000)}`, "nested over 64"],
  ["long YAML", () => `users:\n  a: ${"x".repeat(5 * MB)}`, "split it"],
  ["YAML of many values", () => `users:\n  a: [${"a,".repeat(MB)}]`, "too many values"],
  ["YAML of aliases", () => ["users:", "  a0: &a0 x", ...aliases].join("\n"), "aliases"],
  ["JSON under a comment", () => '// Users\n{"roles": [\n"user"\n]}', "remove that"],
  ["XML", () => '<?xml version="1.0"?>\n<rss/>', "as CSV or JSON"],
  [
    "MySQL's dump",
    () => "-- MySQL dump 10.13\nINSERT INTO `wp_users` VALUES (1);",
    "mysql DATABASE",
  ],
  ["an SQLite file", () => "SQLite format 3\0", "sqlite3 -csv"],
])("a file of %s is refused in one line", async (_, make, cause) => {
  const error = await importHere(foyer, make()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(OperatorError);
  expect(error.message).toContain(cause);
  expect(error.message).not.toContain("\n");
});

test("what is too deep or too long in one row costs no other", async () => {
  const file = `{"email":"a@example.com","name":${nested(8000)}}\n${ndjson(
    { email: "b@example.com", groups: nested(8000) },
    { email: "c@example.com", groups: Array(200_000).fill("g") },
  )}`;
  expect(await importHere(foyer, file)).toMatchObject({
    accounts: [{ email: "b@example.com" }, { email: "c@example.com" }],
    report: [/refused.*nested/, /^b@.*nested/, /^c@.*over 1000 entries/].map((one) =>
      expect.stringMatching(one),
    ),
  });
});

test("a sheet that is formatted down to its last row is read, with true line numbers", async () => {
  const file = `email,name\nfirst@example.com,"two\nlines"\n${",\n".repeat(1_048_000)}nobody,`;
  const { results } = await importHere(foyer, file);
  expect(results.map(({ place }) => place)).toEqual(["line 2", "line 1048004"]);
});

test("more groups in one batch than a statement takes go in", async () => {
  const people = Array.from({ length: 40 }, (_, person) => ({
    username: `member${person}`,
    groups: Array.from({ length: 900 }, (_, group) => `${person}-${group}`),
  }));
  const { results } = await importHere(foyer, ndjson(...people), { isDryRun: true });
  expect(results).toMatchObject(Array(40).fill({ outcome: "imported" }));
});
