import { expect, test } from "vitest";
import { migrations } from "../../migrations/index.ts";
import { searchAccounts } from "../../src/core/features/search/search-accounts.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { openStorage } from "../../src/platform/database/open-storage.ts";
import { createLog } from "../../src/platform/log.ts";
import { loadSettings } from "../../src/platform/settings/settings.ts";
import { installForTest, startFoyer } from "../support/foyer.ts";

/** An installation whose database has only the first few migrations. */
async function installOld(count, fill) {
  const installation = await installForTest();
  const { storage } = loadSettings(installation.env, installation.folder);
  const later = migrations.splice(count);
  const opening = openStorage(storage, createLog("silent", process.stderr));
  const { db } = await opening.finally(() => migrations.push(...later));
  await fill(db).finally(() => db.destroy());
  return installation;
}

test("accounts from before the console are found by its search", async () => {
  const people = Array.from({ length: 1100 }, (_, index) => ({
    uuid: crypto.randomUUID(),
    state: "active",
    email: `p${index}.Émile@example.com`,
    name: index === 1099 ? "Last Person" : null,
    language: "en",
    permissions: "[]",
    created_at: 0,
  }));
  const { core } = await startFoyer(
    {},
    await installOld(4, (db) => db.batchInsert("accounts", people, 100)),
  );
  const search = async (text) => (await searchAccounts(core, OPERATOR, { text }, 2000)).accounts;
  expect(await search("emile")).toHaveLength(1100);
  expect(await search("person p1099")).toMatchObject([{ uuid: people[1099].uuid }]);
});
