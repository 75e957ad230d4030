import { Secret, TOTP } from "otpauth";

// RFC 6238 with the parameters that every authenticator app takes.
const PARAMETERS = { algorithm: "SHA1", digits: 6, period: 30 };
const TOLERATED_DRIFT = 1;

/** In base 32. */
export function newTotpSecret(): string {
  return new Secret({ size: 20 }).base32;
}

/** The time step that a code belongs to, if it is now or next to now. Apps show it with a space. */
export function stepOfCode(secret: string, typedCode: string, now: number): number | undefined {
  const token = typedCode.replace(/\s/g, "");
  if (!/^\d{6}$/.test(token)) {
    return undefined;
  }
  const totp = new TOTP({ ...PARAMETERS, secret });
  const drift = totp.validate({ token, timestamp: now, window: TOLERATED_DRIFT });
  return drift === null ? undefined : totp.counter({ timestamp: now }) + drift;
}

/** What a QR code for an authenticator app holds. */
export function totpUri(secret: string, issuer: string, label: string): string {
  return new TOTP({ ...PARAMETERS, secret, issuer, label }).toString();
}
