import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ALL_PAGES, MANUAL, read, withoutCodeBlocks } from "../../support/docs.ts";
import { PROJECT } from "../../support/machine.ts";

const CONTENTS = "docs/README.md";

/** As GitHub makes them. */
const anchorsOf = (page) =>
  withoutCodeBlocks(read(page))
    .match(/(?<=^#+ ).*/gm)
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, "")
        .replaceAll(" ", "-"),
    );

function linksOf(page) {
  const targets = withoutCodeBlocks(read(page)).match(/(?<=\]\(|src=")(?!https?:)[^)"]+/g) ?? [];
  return targets.map((target) => {
    const [path, anchor] = target.split("#");
    return { target, anchor, file: path ? posix.join(posix.dirname(page), path) : page };
  });
}

test.each(ALL_PAGES)("every link in %s leads to a file and a heading", (page) => {
  const dead = linksOf(page).filter(
    ({ file, anchor }) =>
      !existsSync(join(PROJECT, file)) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  expect(dead.map(({ target }) => target)).toEqual([]);
});

test("the contents list every page", () => {
  const listed = [CONTENTS, ...linksOf(CONTENTS).map(({ file }) => file)];
  expect(MANUAL.filter((page) => !listed.includes(page))).toEqual([]);
});
