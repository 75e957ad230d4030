import { join } from "node:path";
import { exportAccounts } from "../../src/core/features/transfer/export-accounts.ts";
import { prepareImport } from "../../src/imports/run-import.ts";
import { saveIn } from "./imports.ts";

async function listOf(items) {
  const list = [];
  for await (const item of items) {
    list.push(item);
  }
  return list;
}

/**
 * Imports in this process, which is far quicker than the command. `report` has a line for each note
 * and refusal, and `accounts` those that are new.
 */
export async function importHere({ core, installation }, content, options = {}) {
  const before = (await listOf(exportAccounts(core))).length;
  const text = typeof content === "string" ? content : JSON.stringify(content, null, 1);
  const path = join(installation.folder, saveIn(installation, text));
  const prepared = await prepareImport(core, { path, ...options });
  const results = await listOf(prepared.results);
  const report = results.flatMap(({ label, notes, cause }) =>
    (cause ? [`refused: ${cause}`] : notes).map((line) => `${label}: ${line}`),
  );
  const accounts = (await listOf(exportAccounts(core))).slice(before);
  return { ...prepared, results, report, accounts };
}

/** `true`, or the error's name. */
export async function signsIn(foyer, email, password, totpCode = undefined) {
  const { json } = await foyer.postJson("/auth/login?clientID=shop", { email, password, totpCode });
  return json.token ? true : json.error;
}
