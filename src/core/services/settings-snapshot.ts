import { withStored } from "../../platform/settings/settings.ts";
import type { Core } from "../core.ts";
import { findStoredSettings, findVersion } from "./settings-store.ts";

/** Puts the newest version of the stored settings on the core. Without a change, it is one small read. */
export async function refreshSnapshot(core: Core): Promise<void> {
  const before = core.settings;
  if ((await findVersion(core.db)) === before.sources.stored.version) {
    return;
  }
  const stored = await findStoredSettings(core);
  if (core.settings !== before) {
    // Another refresh has ended meanwhile, and may have read a newer version.
    return refreshSnapshot(core);
  }
  core.settings = withStored(before, stored);
  core.settingsChanges.emit("changed", before);
}
