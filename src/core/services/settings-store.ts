import type { Queries, Transaction } from "../../platform/database/database.ts";
import { holdLock } from "../../platform/database/dialects.ts";
import type { OpenStorage } from "../../platform/database/open-storage.ts";
import type { Vault } from "../../platform/secrets.ts";
import { isForOutsideService, isSecret } from "../../platform/settings/editable.ts";
import type { Logo, StoredSettings, StoredValue } from "../../platform/settings/stored.ts";
import type { Table } from "../core.ts";
import { recogniseImage } from "../model/logo.ts";

/** The row that holds the uploaded logo, in base64. No variable has a name in lower case. */
export const LOGO = "logo";

interface Row {
  name: string;
  value: string | null;
  sealed_value: string | null;
  saved_at: number;
}

export async function findVersion(db: Queries): Promise<number> {
  return (await db("settings_version").first("version"))?.version ?? 0;
}

/** Lets one change of the snapshot go on at a time. Returns the version that it starts from. */
export async function lockSettings(trx: Transaction): Promise<number> {
  await holdLock(trx, "settings");
  return findVersion(trx);
}

/** Has every node read the snapshot anew. Call it in the transaction of the change. */
export async function raiseVersion(trx: Transaction): Promise<void> {
  const version = (await lockSettings(trx)) + 1;
  await trx("settings_version").insert({ id: 1, version }).onConflict("id").merge();
}

export async function findStoredSettings({
  db,
  vault,
}: Pick<OpenStorage, "vault"> & { db: Queries }): Promise<StoredSettings> {
  // The version first: rows that are newer than it are only read once more.
  const version = await findVersion(db);
  const rows: Row[] = await db("settings").orderBy("name");
  const values = new Map<string, StoredValue>();
  let logo: Logo | undefined;
  for (const { name, value, sealed_value: sealed, saved_at: savedAt } of rows) {
    if (name === LOGO) {
      const content = Buffer.from(value ?? "", "base64");
      const type = recogniseImage(content);
      logo = type === undefined ? undefined : { type, content, savedAt };
    } else {
      values.set(name, { text: value ?? (await vault.open("setting", sealed ?? "")), savedAt });
    }
  }
  return { version, values, logo };
}

/** Undefined removes it. */
export async function saveSetting(
  trx: Transaction,
  vault: Vault,
  { name, text, savedAt }: StoredValue & { name: string },
): Promise<void> {
  if (text === undefined) {
    await trx("settings").where({ name }).delete();
    return;
  }
  const row: Row = isSecret(name)
    ? { name, value: null, sealed_value: await vault.seal("setting", text), saved_at: savedAt }
    : { name, value: text, sealed_value: null, saved_at: savedAt };
  await trx("settings").insert(row).onConflict("name").merge();
}

/** A clone keeps the look and the rules, but must not mail or sign in as the original. */
export async function removeOutsideServices(trx: Transaction): Promise<void> {
  const names: string[] = await trx("settings").pluck("name");
  await trx("settings").whereIn("name", names.filter(isForOutsideService)).delete();
}

export const settingsTables: Table[] = [
  {
    name: "settings",
    primaryKey: ["name"],
    erase: "keep",
    clone: "keep",
    sealed: { purpose: "setting", columns: ["sealed_value"] },
  },
  { name: "settings_version", primaryKey: ["id"], erase: "keep", clone: "keep" },
];
