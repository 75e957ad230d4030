import { once } from "node:events";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { apiAt, PASSWORD, pathOf } from "../support/api.ts";
import { serve, spawnCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { freePort, PROJECT } from "../support/machine.ts";

const guide = readFileSync(join(PROJECT, "docs", "connecting-an-app.md"), "utf8");
const block = (language) => guide.split(`\`\`\`${language}\n`)[1].split("```")[0];

/** The guide's clients.json and app, as printed, but for their ports. */
async function followGuide() {
  const [foyerPort, appPort] = [await freePort(), await freePort()];
  const onFreePorts = (text) =>
    text.replace(/\b[34]000\b/g, (port) => (port === "3000" ? foyerPort : appPort));
  const clients = [JSON.parse(onFreePorts(block("json"))), { clientID: "rest" }];
  const folder = folderWith({
    "clients.json": JSON.stringify(clients),
    "app.mjs": onFreePorts(block("js")),
  });
  symlinkSync(join(PROJECT, "node_modules"), join(folder, "node_modules"), "junction");

  const foyer = await serve({ folder }, { PORT: `${foyerPort}` });
  onTestFinished(() => foyer.stop());
  const { child } = spawnCommand({ folder, command: "app.mjs" }, []);
  onTestFinished(() => child.kill());
  await once(child.stdout, "data");
  return { foyer, app: apiAt(`http://localhost:${appPort}`) };
}

test("the guide's app signs a visitor in, and refuses what it should", async () => {
  const { foyer, app } = await followGuide();
  const { email, id, token: forAnotherClient } = await foyer.newAccount();

  const departure = await app.get("/");
  const cookie = departure.cookies[0].split(";")[0];
  const { location, sent } = await foyer.submitPage(pathOf(departure.location), {
    email,
    password: PASSWORD,
  });
  const callback = pathOf(location);

  expect((await app.get(callback, { cookie })).text).toBe(`Signed in as ${email} (${id})`);
  expect((await app.get(callback)).status).toBe(401);
  expect((await app.get("/signed-in?error=db_error")).text).toBe("Not signed in: db_error");
  for (const token of [forAnotherClient, sent.token.replace(".eyJ", ".eyK")]) {
    expect((await app.get(callback.replace(sent.token, token), { cookie })).status).toBe(401);
  }
});
