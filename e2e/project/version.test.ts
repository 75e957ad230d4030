import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { migrations } from "../../migrations/index.ts";
import { PROJECT } from "../support/machine.ts";

// Two builds with different schemas must not have the same version. So a line here never changes: for a
// new migration, raise the version in package.json and add a line.
const LAST_MIGRATION_OF = {
  "0.1.0": "007-imported-ids",
  "0.2.0": "027-old-login",
};

const read = (name) => JSON.parse(readFileSync(join(PROJECT, name), "utf8"));
const { version } = read("package.json");

test("a new migration comes with a new version", () => {
  expect(
    [version, migrations.at(-1).name],
    "run npm version minor --no-git-tag-version, and add a line to LAST_MIGRATION_OF",
  ).toEqual(Object.entries(LAST_MIGRATION_OF).at(-1));
});

test("versions only go up, and keep the migrations of earlier ones", () => {
  const inOrder = (texts) =>
    texts.toSorted((one, other) => one.localeCompare(other, "en", { numeric: true }));
  const [versions, lasts] = [Object.keys(LAST_MIGRATION_OF), Object.values(LAST_MIGRATION_OF)];
  const names = migrations.map(({ name }) => name);
  expect([versions, lasts, names]).toEqual([versions, lasts, names].map(inOrder));
  expect(names).toEqual(expect.arrayContaining(lasts));
});

test("the lock file has the same version", () => {
  const lock = read("package-lock.json");
  expect([lock.version, lock.packages[""].version]).toEqual([version, version]);
});
