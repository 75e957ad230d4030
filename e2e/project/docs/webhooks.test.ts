import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { EVENT_TYPES } from "../../../src/core/services/outbox/queue-webhook.ts";
import { apiAt } from "../../support/api.ts";
import { serve, spawnCommand } from "../../support/command.ts";
import { codeBlocks, documented } from "../../support/docs.ts";
import { folderWith } from "../../support/files.ts";
import { freePort, PROJECT } from "../../support/machine.ts";

const GUIDE = "docs/guides/webhooks.md";
const SECRET = `whsec_${Buffer.alloc(32, "s").toString("base64")}`;

test("the guide lists every event type", () => {
  expect(documented(GUIDE, "Event types")).toEqual(EVENT_TYPES);
});

test("the guide's receiver gets an event with the printed fields, and refuses an unsigned one", async () => {
  const port = await freePort();
  const folder = folderWith({
    "receiver.mjs": codeBlocks(GUIDE, "js")[0].replaceAll("4000", port),
  });
  symlinkSync(join(PROJECT, "node_modules"), join(folder, "node_modules"), "junction");
  const receiver = spawnCommand({ folder, command: "receiver.mjs" }, [], {
    WEBHOOK_SECRET: SECRET,
  });
  onTestFinished(() => receiver.child.kill() && receiver.ended);
  await Promise.race([once(receiver.child.stdout, "data"), receiver.ended]);
  expect(receiver.output.stderr).toBe("");

  const url = `http://localhost:${port}`;
  const settings = { FOYER_WEBHOOK_URLS: `${url}/hooks/foyer`, FOYER_WEBHOOK_SECRET: SECRET };
  const foyer = await serve({ folder }, settings);
  onTestFinished(() => foyer.stop());
  await foyer.newAccount();

  const sample = JSON.parse(codeBlocks(GUIDE, "json")[0]);
  await expect.poll(() => receiver.output.stdout).toContain(sample.type);
  // `console.log` prints a field that the JSON has as `  name: value`.
  const fields = receiver.output.stdout.match(/(?<=^ {2})\w+(?=:)/gm);
  expect(fields.sort()).toEqual(Object.keys(sample.data).sort());
  expect((await apiAt(url).post("/hooks/foyer", sample)).status).toBe(400);
});
