import { onTestFinished } from "vitest";
import { closeCore, openCore } from "../../src/core/open-core.ts";
import { createLog } from "../../src/platform/log.ts";
import { loadSettings } from "../../src/platform/settings/settings.ts";
import { installForTest } from "./foyer.ts";
import { noteKey, plantSpareKey } from "./signing-key.ts";

/**
 * An installation with its tables and keys, and no account. For tests of a command that are not about
 * the first start: making those in a new process takes longer than the command itself.
 */
export async function preparedInstallation() {
  const installation = await installForTest();
  const settings = loadSettings(installation.env, installation.folder);
  const [log, clock] = [createLog("error", process.stderr), { now: Date.now }];
  await plantSpareKey(settings, log, clock);
  const core = await openCore(settings, log, clock);
  onTestFinished(await noteKey(core));
  await closeCore(core);
  return installation;
}
