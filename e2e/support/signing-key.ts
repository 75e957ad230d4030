import { openStorage } from "../../src/platform/database/open-storage.ts";

// Making an RSA key takes longer than all the rest of a start. So a Foyer that has stopped leaves
// its key to a later one. Two that run at the same time never have the same.
const spareKeys = [];

/** Puts a spare key, if there is one, into the database of an installation that is new. */
export async function plantSpareKey(settings, log, clock) {
  const spare = spareKeys.pop();
  if (spare) {
    const { db, vault } = await openStorage(settings.storage, log);
    const sealed = await vault.seal("signing-key", spare.pem);
    await db("signing_keys")
      .insert({ ...spare.row, sealed_private_key: sealed, created_at: clock.now() })
      .finally(() => db.destroy());
  }
}

/** Reads a new Foyer's key before a test can change it. Returns a function that makes it a spare. */
export async function noteKey({ db, vault }) {
  const row = await db("signing_keys").first();
  const unreturned = [{ row, pem: await vault.mustOpen("signing-key", row.sealed_private_key) }];
  // A Foyer may be stopped twice.
  return () => spareKeys.push(...unreturned.splice(0));
}
