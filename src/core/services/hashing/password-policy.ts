import type { Settings } from "../../../platform/settings/settings.ts";
import type { Core } from "../../core.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";

const MAX_PASSWORD_LENGTH = 256;

const LONGEST_PATTERN = 12;
const RUNS = ["01234567890", "09876543210", "abcdefghijklmnopqrstuvwxyz"];

export type PasswordRefusal =
  Refused<"password_too_short"> | Refused<"password_too_long"> | Refused<"password_too_common">;

export interface PasswordLengths {
  min: number;
  max: number;
}

/** For new passwords only. Signing in never applies it, so a stricter policy locks nobody out. */
export async function checkNewPassword(
  policy: Settings["passwordPolicy"],
  password: string,
  narrower?: PasswordLengths,
): Promise<PasswordRefusal | undefined> {
  const minLength = Math.max(policy.minLength, narrower?.min ?? 0);
  const maxLength = Math.min(MAX_PASSWORD_LENGTH, narrower?.max ?? MAX_PASSWORD_LENGTH);
  const normalized = password.normalize("NFC");
  const codePoints = [...normalized].length;
  if (codePoints < minLength) {
    return refuse("password_too_short", { minLength });
  }
  if (codePoints > maxLength) {
    return refuse("password_too_long", { maxLength });
  }
  if (policy.refuseCommon && (await isCommon(normalized))) {
    return refuse("password_too_common");
  }
  return undefined;
}

async function isCommon(password: string): Promise<boolean> {
  // Loaded on first use: a node that only checks tokens never needs the list.
  const { dictionary } = await import("@zxcvbn-ts/language-common");
  const lowerCase = password.toLowerCase();
  return isShortPattern(lowerCase) || dictionary["passwords-common"].includes(lowerCase);
}

/** The list leaves out `00000000` and `87654321`, because its own library finds them by rule. */
function isShortPattern(password: string): boolean {
  const isRepeat = /^([ -~]{1,3})\1+$/.test(password);
  const isRun = RUNS.some((run) => run.includes(password));
  return password.length <= LONGEST_PATTERN && (isRepeat || isRun);
}

export async function hashNewPassword(
  core: Core,
  password: string,
): Promise<Success<{ passwordHash: string }> | PasswordRefusal> {
  const refusal = await checkNewPassword(core.settings.passwordPolicy, password);
  return refusal ?? { ok: true, passwordHash: await core.hasher.hash(password) };
}
