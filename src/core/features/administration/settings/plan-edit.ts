import {
  choicesOf,
  destinationsOf,
  faultOf,
  isEditable,
  isSecret,
  prefixOf,
  providerOf,
  settingsOf,
} from "../../../../platform/settings/editable.ts";
import { splitPassword } from "../../../../platform/settings/mail-settings.ts";
import { BUILT_IN_PROVIDERS } from "../../../../platform/settings/provider-names.ts";
import { SettingError } from "../../../../platform/settings/setting-error.ts";
import { type Settings, withStored } from "../../../../platform/settings/settings.ts";
import {
  lockOf,
  type Sources,
  type StoredSettings,
  showSetting,
} from "../../../../platform/settings/stored.ts";
import type { Core } from "../../../core.ts";
import { isWholeImage, MAX_LOGO_BYTES, recogniseImage } from "../../../model/logo.ts";
import type { Success } from "../../../outcome.ts";
import { LOGO } from "../../../services/settings-store.ts";
import { refuseSettings, type SettingMistake, type SettingsRefusal } from "./refusals.ts";

// What an edit would make of the settings, and whether that is valid. Nothing here changes anything.

export interface SettingsEdit {
  /** By variable. An empty one goes back to its default, and one that is left out stays. */
  values?: ReadonlyMap<string, string>;
  /** Null removes the uploaded one. */
  logo?: Buffer | null | undefined;
}

/** The rows to write. Undefined removes one. */
type Changes = Map<string, string | undefined>;

export type Plan = Success<{ changes: Changes; before: Settings; after: Settings }>;

const MAX_PROVIDERS = 50;

const TWO_LOGOS: SettingMistake = {
  setting: "FOYER_LOGO_URL",
  message: "FOYER_LOGO_URL cannot be combined with an uploaded logo; use one or the other",
};

export function planEdit(core: Core, edit: SettingsEdit): Plan | SettingsRefusal<"bad_settings"> {
  const before = core.settings;
  const { sources } = before;
  const changes = toChanges(sources, edit);
  const inValues = [
    ...[...changes].flatMap(([name, value]) => mistakeIn(sources, name, value) ?? []),
    ...(edit.logo ? mistakesInLogo(sources, edit.logo) : []),
    ...(edit.logo && changes.get("FOYER_LOGO_URL") ? [TWO_LOGOS] : []),
  ];
  if (inValues.length > 0) {
    return refuseSettings("bad_settings", { mistakes: inValues });
  }
  dropWhatIsReplaced(sources, changes, edit);
  try {
    const after = withStored(before, applied(sources.stored, changes, core.clock.now()));
    const mistakes = [
      ...secretsForNewHosts(after.sources, changes),
      ...after.ignored.filter(
        ({ names, message }) =>
          names.some((name) => changes.has(name)) ||
          !before.ignored.some((earlier) => earlier.message === message),
      ),
    ];
    mistakes.push(...(mistakes.length > 0 ? [] : mistakesInWhole(core, after, changes)));
    return mistakes.length > 0
      ? refuseSettings("bad_settings", { mistakes })
      : { ok: true, changes, before, after };
  } catch (error) {
    if (error instanceof SettingError) {
      const { setting, message } = error;
      return refuseSettings("bad_settings", { mistakes: [{ setting, message }] });
    }
    throw error;
  }
}

/** Leaves out what is so already, so that all that was read can be sent back. */
function toChanges(sources: Sources, { values = new Map() }: SettingsEdit): Changes {
  const typed = new Map([...values].map(([name, text]) => [name, tidy(name, text)]));
  const { url, password } = splitPassword(typed.get("SMTP_URL") ?? "");
  if (url) {
    typed.set("SMTP_URL", url);
  }
  if (password) {
    typed.set("FOYER_SMTP_PASSWORD", typed.get("FOYER_SMTP_PASSWORD") || password);
  }
  const isChange = ([name, text]: [string, string]): boolean => {
    if (!isEditable(name)) {
      return true;
    }
    const { value, source } = showSetting(sources, name);
    return text ? text !== value : source !== "default";
  };
  return new Map([...typed].filter(isChange).map(([name, text]) => [name, text || undefined]));
}

function tidy(name: string, text: string): string {
  if (name === "FOYER_APPLE_PRIVATE_KEY") {
    return text.trim().replace(/\s+/g, " ");
  }
  return isEditable(name) && choicesOf(name) ? text.trim().toLowerCase() : text.trim();
}

function mistakeIn(
  sources: Sources,
  setting: string,
  value: string | undefined,
): SettingMistake | undefined {
  if (!isEditable(setting)) {
    return { setting, message: `${setting.slice(0, 80)} is not a setting that can be stored` };
  }
  const lock = lockOf(sources, setting);
  const fault = lock
    ? `is locked, as the environment sets ${lock}`
    : value && faultOf(setting, value);
  return fault ? { setting, message: `${setting} ${fault}` } : undefined;
}

function mistakesInLogo(sources: Sources, logo: Buffer): SettingMistake[] {
  const type = recogniseImage(logo);
  const faults = [
    lockOf(sources, "FOYER_LOGO_URL") && "is locked, as the environment sets FOYER_LOGO_URL",
    logo.length > MAX_LOGO_BYTES && `may have at most ${MAX_LOGO_BYTES / 1024} KB`,
    !type &&
      "must be a PNG, JPEG, GIF or WebP image. SVG is not accepted, as it can contain a script",
    type &&
      !isWholeImage(logo, type) &&
      "is incomplete. Save the image again, and upload the new file",
  ];
  const fault = faults.find(Boolean);
  return fault ? [{ setting: LOGO, message: `The logo ${fault}` }] : [];
}

/** A form cannot show a secret, and so cannot clear it. It goes with what it belongs to. */
function dropWhatIsReplaced(sources: Sources, changes: Changes, { logo }: SettingsEdit): void {
  const { environment, stored } = sources;
  const isRemoved = (name: string): boolean => changes.has(name) && !changes.get(name);
  const url = changes.get("SMTP_URL");
  const isReplaced = {
    FOYER_SMTP_PASSWORD:
      isRemoved("SMTP_URL") ||
      (url && !new URL(url).username) ||
      changes.get("FOYER_SMTP_OAUTH_CLIENT_ID"),
    FOYER_SMTP_OAUTH_CLIENT_SECRET: isRemoved("FOYER_SMTP_OAUTH_CLIENT_ID"),
    FOYER_RECAPTCHA_SECRET: isRemoved("FOYER_RECAPTCHA_SITE_KEY"),
  };
  for (const [name, isGone] of Object.entries(isReplaced)) {
    if (isGone && stored.values.has(name) && !changes.has(name)) {
      changes.set(name, undefined);
    }
  }
  // A secret that is typed now is for the environment's host, and not for one that it overrides.
  const typed = [...changes.keys()].filter((name) => isSecret(name) && changes.get(name));
  for (const name of typed.flatMap(destinationsOf)) {
    if (environment.has(name) && stored.values.has(name)) {
      changes.set(name, undefined);
    }
  }
  // There is one logo, uploaded or elsewhere.
  if (logo) {
    changes.set(LOGO, logo.toString("base64"));
  } else if (stored.logo && (logo === null || changes.get("FOYER_LOGO_URL"))) {
    changes.set(LOGO, undefined);
  }
  if (logo && (changes.has("FOYER_LOGO_URL") || stored.values.has("FOYER_LOGO_URL"))) {
    changes.set("FOYER_LOGO_URL", undefined);
  }
}

function applied(stored: StoredSettings, changes: Changes, savedAt: number): StoredSettings {
  const values = new Map(stored.values);
  for (const [name, text] of changes) {
    if (text === undefined || name === LOGO) {
      values.delete(name);
    } else {
      values.set(name, { text, savedAt });
    }
  }
  return { ...stored, values };
}

/** Else whoever may change a setting could read any secret, by pointing it at a host of their own. */
function secretsForNewHosts({ environment, stored }: Sources, changes: Changes): SettingMistake[] {
  const secrets = new Set([...environment.keys(), ...stored.values.keys()]);
  return [...secrets]
    .filter((name) => isEditable(name) && isSecret(name) && !changes.has(name))
    .flatMap((secret) => {
      const moved = destinationsOf(secret).find((name) => changes.get(name));
      if (!moved) {
        return [];
      }
      return environment.has(secret)
        ? {
            setting: moved,
            message: `${moved} cannot be changed here while the environment sets ${secret}; set both in one place`,
          }
        : { setting: secret, message: `${secret} has to be typed again, as ${moved} has changed` };
    });
}

/** What a start would let pass, but is surely not meant. */
function mistakesInWhole(core: Core, after: Settings, changes: Changes): SettingMistake[] {
  const mistakes: SettingMistake[] = [];
  const note = (setting: string, fault: string): unknown =>
    mistakes.push({ setting, message: `${setting} ${fault}` });

  if (core.settings.mail.smtp && !after.mail.smtp && !after.url.isLocal) {
    note("SMTP_URL", "is required, as FOYER_URL is not a loopback address");
  }
  if (changes.get("FOYER_SMTP_PASSWORD") && !after.mail.smtp?.login) {
    note("SMTP_URL", "needs a username to go with the password, like smtp://user@host:587");
  }
  for (const provider of new Set([...changes.keys()].flatMap((name) => providerOf(name) ?? []))) {
    const clientID = `${prefixOf(provider)}CLIENT_ID`;
    if (after.providers.has(provider)) {
      if (after.providers.size > MAX_PROVIDERS && !core.settings.providers.has(provider)) {
        note(clientID, `would exceed the limit of ${MAX_PROVIDERS} providers; remove one first`);
      }
    } else if (settingsOf(provider).some((name) => after.sources.stored.values.has(name))) {
      note(clientID, "is required with the provider's other settings");
    } else if (!BUILT_IN_PROVIDERS.has(provider)) {
      // The file would then stop the next start.
      const [client] = [...core.fileClients.values()].filter(({ disabledStrategies }) =>
        disabledStrategies.includes(provider),
      );
      if (client) {
        note(
          clientID,
          `cannot be removed while the clients file names ${provider} for ${client.clientID}`,
        );
      }
    }
  }
  return mistakes;
}
