import { Secret, TOTP, URI } from "otpauth";
import { withPlainDigits } from "../../model/unicode.ts";

// RFC 6238 with the parameters that every authenticator app takes.
const PARAMETERS = { algorithm: "SHA1", digits: 6, period: 30 };
const TOLERATED_DRIFT = 1;

/** In base 32. */
export function newTotpSecret(): string {
  return new Secret({ size: 20 }).base32;
}

/** The time step that a code belongs to, if it is now or next to now. Apps show it with a space. */
export function timeStepOfCode(secret: string, typedCode: string, now: number): number | undefined {
  const token = withPlainDigits(typedCode).replace(/\s/g, "");
  const totp = toTotp(secret);
  if (!/^\d+$/.test(token)) {
    return undefined;
  }
  const drift = totp.validate({ token, timestamp: now, window: TOLERATED_DRIFT });
  return drift === null ? undefined : totp.counter({ timestamp: now }) + drift;
}

/** What a QR code for an authenticator app holds. */
export function totpUri(secret: string, issuer: string, account: string): string {
  const names = { issuer: labelPart(issuer, 500), label: labelPart(account, 1000) };
  return new TOTP({ ...PARAMETERS, secret, ...names }).toString();
}

/**
 * Apps split the label at its first colon, even an escaped one. And a QR code holds under 3 KB, in
 * which the issuer stands twice.
 */
function labelPart(name: string, maxEncodedLength: number): string {
  const characters = [...name.replace(/\s*:[\s:]*/g, " ").trim()];
  while (encodeURIComponent(characters.join("")).length > maxEncodedLength) {
    characters.pop();
  }
  return characters.join("");
}

/** Apps show a secret in groups of four, and files pad it. */
export function tidyBase32(secret: string): string {
  return secret.replace(/[\s=]/g, "").toUpperCase();
}

/** An imported secret, given in base 32 or as bytes, with parameters of its own. */
export function totpSecretWith(
  key: string | Buffer,
  { algorithm, digits, period }: typeof PARAMETERS,
): string {
  const secret =
    typeof key === "string" ? tidyBase32(key) : Secret.fromHex(key.toString("hex")).base32;
  return `otpauth://totp/imported?secret=${secret}&algorithm=${algorithm}&digits=${digits}&period=${period}`;
}

export function isTotpSecret(secret: string): boolean {
  try {
    const totp = toTotp(secret);
    const isStrongEnough = totp.secret.bytes.length >= 10 && totp.digits >= 6 && totp.period <= 300;
    return isStrongEnough && totp.generate().length <= 8;
  } catch {
    return false;
  }
}

/** A secret is in base 32, or a whole URI if it has its own parameters. */
function toTotp(secret: string): TOTP {
  return secret.startsWith("otpauth://totp/")
    ? (URI.parse(secret) as TOTP)
    : new TOTP({ ...PARAMETERS, secret });
}
