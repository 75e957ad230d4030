import {
  choicesOf,
  defaultOf,
  destinationsOf,
  editableSettings,
  faultOf,
  isEditable,
  isSecret,
  unitOf,
} from "./editable.ts";
import type { Variable, Variables } from "./env-file.ts";
import { splitPassword } from "./mail-settings.ts";
import { SettingError } from "./setting-error.ts";

/** What the console has saved, as of one version. */
export interface StoredSettings {
  /** 0 until something is saved. */
  version: number;
  values: ReadonlyMap<string, StoredValue>;
  logo: Logo | undefined;
}

export interface StoredValue {
  /** Undefined for a secret that FOYER_SECRET does not open. */
  text: string | undefined;
  savedAt: number;
}

export interface Logo {
  /** The media type, as told from its bytes. */
  type: string;
  content: Buffer;
  savedAt: number;
}

export const NOTHING_STORED: StoredSettings = { version: 0, values: new Map(), logo: undefined };

/** What the settings are made from. */
export interface Sources {
  /** With `.env`. */
  environment: Variables;
  /** What relative paths start from. */
  folder: string;
  stored: StoredSettings;
}

/** Stored settings that are left out, because of a mistake in one of them. */
export interface Ignored {
  names: string[];
  setting: string;
  message: string;
}

/** The variable that takes the place of whatever the console has for a setting. */
export function lockOf({ environment }: Sources, name: string): string | undefined {
  const smtpUrl = name === "FOYER_SMTP_PASSWORD" && environment.get("SMTP_URL")?.value;
  const { username, password } = (smtpUrl && URL.parse(smtpUrl)) || {};
  if (smtpUrl && (password || !username)) {
    return "SMTP_URL";
  }
  return [name, `${name}_FILE`].find((variable) => environment.has(variable));
}

/**
 * Hands `build` the environment over the stored values. Those that are no longer valid, by themselves or
 * beside a changed environment, are left out with all that belongs to them, so that they stop no start.
 */
export function buildFromSources<Built>(
  sources: Sources,
  build: (variables: Variables) => Built,
): { built: Built; ignored: Ignored[] } {
  const { environment, stored } = sources;
  const variables = new Map(environment);
  const ignored: Ignored[] = [];
  for (const [name, { text }] of stored.values) {
    if (!isEditable(name) || lockOf(sources, name) || isForAnotherHost(sources, name)) {
      continue;
    }
    const fault =
      text === undefined ? "cannot be decrypted with FOYER_SECRET" : faultOf(name, text);
    if (fault) {
      ignored.push({ names: unitOf(name), setting: name, message: `${name} ${fault}` });
    }
    variables.set(name, { value: text ?? "" });
  }
  const leaveOut = (names: string[]): boolean =>
    names.filter((name) => variables.delete(name)).length > 0;
  leaveOut(ignored.flatMap(({ names }) => names).filter((name) => !environment.has(name)));

  for (;;) {
    try {
      return { built: build(variables), ignored };
    } catch (error) {
      const names = error instanceof SettingError ? unitOf(error.setting) : [];
      // What the environment has of them may be only the other half of a pair.
      const isLeftOut =
        names.some((name) => stored.values.has(name) && !environment.has(name)) &&
        (leaveOut(names.filter((name) => !environment.has(name))) || leaveOut(names));
      if (!isLeftOut) {
        throw error;
      }
      const { setting, message } = error as SettingError;
      if (!ignored.some((earlier) => earlier.names.includes(setting))) {
        ignored.push({ names, setting, message });
      }
    }
  }
}

/** A secret was typed for the stored host, and not for one that the environment puts in its place. */
function isForAnotherHost({ environment, stored }: Sources, name: string): boolean {
  return (
    isSecret(name) &&
    destinationsOf(name).some((destination) => {
      const [typed, given] = [stored.values.get(destination), environment.get(destination)];
      return typed && given && typed.text !== given.value;
    })
  );
}

/** An editable setting as an administrator may see it. */
export interface ShownSetting {
  name: string;
  source: "environment" | "console" | "default";
  /** Never that of a secret. */
  value: string | undefined;
  isSecret: boolean;
  lockedBy: string | undefined;
}

export function showSetting(sources: Sources, name: string): ShownSetting {
  const lockedBy = lockOf(sources, name);
  const saved = sources.stored.values.get(name);
  const given = lockedBy ? showVariable(name, sources.environment.get(name)) : saved?.text;
  const spelt = choicesOf(name) ? given?.toLowerCase() : given;
  return {
    name,
    source: lockedBy ? "environment" : saved ? "console" : "default",
    value: isSecret(name) ? undefined : (spelt ?? defaultOf(name)),
    isSecret: isSecret(name),
    lockedBy,
  };
}

export function showSettings(sources: Sources): ShownSetting[] {
  const names = [...sources.environment.keys(), ...sources.stored.values.keys()];
  return editableSettings(names).map((name) => showSetting(sources, name));
}

/** The mail server's URL may hold a password, also among its options. */
function showVariable(name: string, variable: Variable | undefined): string | undefined {
  return variable && name === "SMTP_URL"
    ? splitPassword(variable.value).url.replace(/\?.*/s, "")
    : variable?.value;
}
