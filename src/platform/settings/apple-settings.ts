import { createPrivateKey, type KeyObject } from "node:crypto";
import { resolve } from "node:path";
import { causeOf, OperatorError } from "../operator-error.ts";
import { readTextFile } from "../text-file.ts";
import type { SettingValues } from "./schema.ts";
import { SettingError } from "./setting-error.ts";

export const APPLE_ISSUER = "https://appleid.apple.com";

export interface AppleSettings {
  kind: "apple";
  /** The Services ID. */
  clientID: string;
  teamID: string;
  keyID: string;
  privateKey: KeyObject;
  issuer: string;
}

export function toAppleSettings(values: SettingValues, folder: string): AppleSettings | undefined {
  const { FOYER_APPLE_PRIVATE_KEY: pem, FOYER_APPLE_PRIVATE_KEY_FILE: file } = values;
  const needed = {
    FOYER_APPLE_CLIENT_ID: values.FOYER_APPLE_CLIENT_ID,
    FOYER_APPLE_TEAM_ID: values.FOYER_APPLE_TEAM_ID,
    FOYER_APPLE_KEY_ID: values.FOYER_APPLE_KEY_ID,
    "FOYER_APPLE_PRIVATE_KEY or FOYER_APPLE_PRIVATE_KEY_FILE": pem ?? file,
  };
  const [clientID, teamID, keyID, key] = Object.values(needed);
  if (!clientID && !teamID && !keyID && !key) {
    return undefined;
  }
  if (!clientID || !teamID || !keyID || !key) {
    const missing = Object.entries(needed).flatMap(([name, value]) => (value ? [] : name));
    throw new SettingError(
      missing[0]?.split(" ")[0] ?? "",
      `sign-in with Apple also needs ${missing.join(", and ")}`,
    );
  }
  if (pem && file) {
    throw new OperatorError(
      "set FOYER_APPLE_PRIVATE_KEY or FOYER_APPLE_PRIVATE_KEY_FILE, not both",
    );
  }
  const privateKey = pem
    ? parseKey("FOYER_APPLE_PRIVATE_KEY", pem)
    : parseKey("FOYER_APPLE_PRIVATE_KEY_FILE", readKeyFile(resolve(folder, key)));
  const issuer = values.FOYER_APPLE_ISSUER ?? APPLE_ISSUER;
  return { kind: "apple", clientID, teamID, keyID, privateKey, issuer };
}

function readKeyFile(path: string): string {
  try {
    return readTextFile(path);
  } catch (error) {
    throw new OperatorError(`FOYER_APPLE_PRIVATE_KEY_FILE: ${causeOf(error)}`);
  }
}

/** On one line, the PEM's line breaks may have become `\n` or spaces, or be gone. */
function parseKey(setting: string, pem: string): KeyObject {
  const [, body = ""] = /-----BEGIN PRIVATE KEY-----([^-]*)-----END/.exec(pem) ?? [];
  const der = Buffer.from(body.replace(/\\+[rn]/g, ""), "base64");
  try {
    const key = createPrivateKey({ key: der, format: "der", type: "pkcs8" });
    if (key.asymmetricKeyDetails?.namedCurve === "prime256v1") {
      return key;
    }
  } catch {
    // OpenSSL's own words would not help.
  }
  throw new SettingError(
    setting,
    `${setting} must hold the P-256 key of Apple's .p8 file, beginning with -----BEGIN PRIVATE KEY-----`,
  );
}
