import { changeSettings } from "../../src/core/features/administration/settings/manage-settings.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { refreshSnapshot } from "../../src/core/services/settings-snapshot.ts";
import { raiseVersion } from "../../src/core/services/settings-store.ts";

/** One pixel. */
export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==",
  "base64",
);

/** Saves settings as the console does. An empty value removes one. */
export function saveSettings({ core }, values, { actor = OPERATOR, logo, ...conditions } = {}) {
  return changeSettings(core, actor, { values: new Map(Object.entries(values)), logo }, conditions);
}

export async function resetSettings({ core }) {
  await core.db("settings").delete();
  await core.db.transaction(raiseVersion);
  await refreshSnapshot(core);
}

/** The environment of a test's Foyer, without its mail server. */
export const NO_MAIL_SERVER = { SMTP_URL: "", FOYER_MAIL_FROM: "" };
