import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { migrations } from "../../migrations/index.ts";
import { searchAccounts } from "../../src/core/features/administration/search-accounts.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { openStorage } from "../../src/platform/database/open-storage.ts";
import { createLog } from "../../src/platform/log.ts";
import { hashSecret } from "../../src/platform/secrets.ts";
import { loadSettings } from "../../src/platform/settings/settings.ts";
import { dumpDatabase } from "../support/dump.ts";
import { installForTest, startFoyer } from "../support/foyer.ts";
import { checkToken } from "../support/protocols.ts";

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

describe("from data format 1", () => {
  const account = (id, more) => ({
    id,
    uuid: crypto.randomUUID(),
    state: "active",
    language: "en",
    permissions: "[]",
    created_at: 0,
    ...more,
  });

  test("the grants of a client in one browser get one sid, and those that had ended none", async () => {
    const [here, there] = [crypto.randomUUID(), crypto.randomUUID()];
    const grants = [
      { session_id: here },
      { session_id: here },
      { session_id: here, client_id: "chat" },
      { session_id: there },
      { session_id: null },
      { session_id: null },
      { session_id: here, ended_at: 1 },
      { session_id: here, protocol: "proxy" },
    ].map((more, index) => ({
      id: crypto.randomUUID(),
      hash: `${index}`,
      account_id: 1,
      purpose: "grant",
      protocol: "openid",
      client_id: "wiki",
      issued_at: index,
      ...more,
    }));
    const installation = await installOld(7, async (db) => {
      await db("accounts").insert(account(1));
      await db("tokens").insert(grants);
    });
    const { db } = await startFoyer({}, installation);
    const sids = await db("tokens").orderBy("hash").pluck("sid");
    expect(sids.map((sid) => sid && sids.indexOf(sid))).toEqual([0, 0, 2, 3, 4, 5, null, null]);
  });

  test("recovery keys are sealed at the first start, and work under a changed secret too", async () => {
    const key = "six words that were once given";
    const hash = hashSecret(key.replaceAll(" ", ""));
    const people = Array.from({ length: 600 }, (_, index) =>
      account(index + 1, {
        username: `p${index}`,
        username_key: `p${index}`,
        recovery_key_hash: hash,
      }),
    );
    const installation = await installOld(7, (db) => db.batchInsert("accounts", people, 50));
    const secret =
      installation.env.FOYER_SECRET ??
      readFileSync(join(installation.folder, "data", "secret"), "utf8").trim();

    for (const env of [
      {},
      { FOYER_SECRET: "another secret, long enough", FOYER_PREVIOUS_SECRET: secret },
    ]) {
      const foyer = await startFoyer(env, installation);
      expect(await dumpDatabase(foyer.db)).not.toContain(hash);
      const recovery = { username: "p599", recoveryKey: key, newPassword: "a long new password" };
      expect((await foyer.postJson("/api/v3/auth/recovery", recovery)).status).toBe(200);
    }
  });

  test("a guest's token is not taken for one from a password, which its client has turned off", async () => {
    const token = (id) => ({
      id: crypto.randomUUID(),
      hash: hashSecret(`token ${id}`),
      account_id: id,
      purpose: "access",
      protocol: "entrecode",
      client_id: "no-password",
      issued_at: 0,
    });
    const installation = await installOld(7, async (db) => {
      await db("accounts").insert([
        account(1, { password_hash: null }),
        account(2, { password_hash: "a hash" }),
      ]);
      await db("tokens").insert([token(1), token(2)]);
    });
    const foyer = await startFoyer({}, installation);
    expect([
      (await checkToken(foyer, "token 1")).valid,
      (await checkToken(foyer, "token 2")).valid,
    ]).toEqual([true, false]);
  });

  test("an invite gets its maker from the audit log", async () => {
    const invite = (code_hash, created_at) => ({
      code_hash,
      sealed_code: "",
      permissions: '["*"]',
      created_at,
    });
    const installation = await installOld(7, async (db) => {
      await db("accounts").insert([account(1), account(2)]);
      await db("invites").insert([invite("a", 1000), invite("b", 2000), invite("c", 900_000)]);
      await db("audit_events").insert(
        [1, 2].map((id) => ({ kind: "invites_created", at: id * 1000 + 5, actor_id: id })),
      );
    });
    const { db } = await startFoyer({}, installation);
    expect(await db("invites").orderBy("code_hash").pluck("created_by")).toEqual([1, 2, null]);
  });
});
