import { join } from "node:path";
import { expect, test } from "vitest";
import { clientWarnings } from "../../../src/core/services/clients/client-warnings.ts";
import { readClientsFile } from "../../../src/core/services/clients/clients-file.ts";
import { toPublicUrl } from "../../../src/platform/settings/public-url.ts";
import { codeBlocks, MANUAL } from "../../support/docs.ts";
import { folderWith } from "../../support/files.ts";

const settings = {
  url: toPublicUrl("https://id.example"),
  brand: { name: "Foyer" },
  isStrict: false,
};

const examples = MANUAL.flatMap((page) =>
  codeBlocks(page, "json")
    .filter((json) => json.includes('"clientID"'))
    .map((json) => [page, /^(?:\[|\{\s*"\$schema")/.test(json) ? json : `[${json}]`]),
);

test.each(examples)("the clients that %s prints are read without a warning", (_page, json) => {
  const variables = Object.fromEntries(
    [...json.matchAll(/\$\{(\w+)\}/g)].map(([, name]) => [name, "s".repeat(32)]),
  );
  const file = join(folderWith({ "clients.json": json }), "clients.json");
  const clients = [...readClientsFile(file, variables, settings).values()];
  expect(clients).not.toEqual([]);
  expect(clients.flatMap((client) => clientWarnings(client, settings.url))).toEqual([]);
});
