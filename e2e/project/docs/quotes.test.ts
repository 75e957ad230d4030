import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ALL_PAGES, codesIn, read, withoutCodeBlocks } from "../../support/docs.ts";
import { PROJECT } from "../../support/machine.ts";

const squeezed = (text) => text.replace(/\s+/g, " ").trim();

// A code block after `<!-- quote: FILE -->` is that file, or an unbroken part of it.
const quotes = ALL_PAGES.flatMap((page) =>
  [...read(page).matchAll(/<!-- quote: (\S+) -->\s*(?:```\w*\n(.*?)```)?/gs)].map(
    ([, file, code]) => ({ page, file, code }),
  ),
);

test.each(quotes)("$page quotes $file truly", ({ file, code }) => {
  expect(code?.trim()).toBeTruthy();
  expect(squeezed(read(file))).toContain(squeezed(code));
});

test("CONTRIBUTING.md names files that exist, and quotes them truly", () => {
  const guide = read("CONTRIBUTING.md");
  const paths = codesIn(withoutCodeBlocks(guide)).filter(
    (code) => /^(src|e2e|views|migrations)\/[^*]+$/.test(code) && code !== "e2e/formats/v2",
  );
  expect(paths.filter((path) => !existsSync(join(PROJECT, path)))).toEqual([]);

  const files = readdirSync(join(PROJECT, "src"), { recursive: true });
  const source = squeezed(
    files.flatMap((file) => (file.endsWith(".ts") ? read(join("src", file)) : [])).join(""),
  );
  const samples = [...guide.matchAll(/```ts(.*?)```/gs)].map(([, code]) => squeezed(code));
  expect(samples.length).toBeGreaterThan(0);
  expect(samples.filter((sample) => !source.includes(sample))).toEqual([]);
});
