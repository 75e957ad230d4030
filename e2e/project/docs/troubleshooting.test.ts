import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { codesIn, read } from "../../support/docs.ts";
import { PROJECT } from "../../support/machine.ts";

const source = ["src", "sdk/src", "scripts", "views/messages/en"]
  .flatMap((folder) =>
    readdirSync(join(PROJECT, folder), { recursive: true }).map((name) => join(folder, name)),
  )
  .filter((file) => /(?<!\.test)\.(?:ts|js|json)$/.test(file))
  .map(read)
  .join("\n");

// People search the page for the words that they see. Other programs' words are in quotation marks.
const messages = read("docs/troubleshooting.md")
  .match(/(?<=^\| ).*?(?= \| )/gm)
  .flatMap(codesIn);

test("Foyer has every message that the troubleshooting page lists", () => {
  const isGone = (message) => message.split("…").some((part) => !source.includes(part.trim()));
  expect(messages.length).toBeGreaterThan(30);
  expect(messages.filter(isGone)).toEqual([]);
});
