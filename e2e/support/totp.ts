import { TOTP } from "otpauth";

export const STEP = 30_000;

export function codeAt(secret, timestamp) {
  return new TOTP({ secret }).generate({ timestamp });
}

/**
 * Turns the second factor on, with the code of the step before, which leaves the present one
 * unused. Returns a function for the code that is some steps from now.
 */
export async function enrolTotp(foyer, token, totpCode = "") {
  const { json } = await foyer.postForm("/requestTotpSecret", { token, totpCode });
  const now = () => foyer.clock?.now() ?? Date.now();
  const code = (steps = 0) => codeAt(json.tentativeTotpSecret, now() + steps * STEP);

  // On a running clock, the step before may just have become too old.
  for (const steps of [-1, -1]) {
    const validated = await foyer.postForm("/validateTotpSecret", { token, code: code(steps) });
    if (validated.json.resultType === "SUCCESS") {
      return Object.assign(code, { secret: json.tentativeTotpSecret });
    }
  }
  throw new Error("Could not enrol");
}

/** One that is none of the three valid codes. */
export function wrongCode(code) {
  return ["000000", "111111", "222222", "333333"].find(
    (one) => ![-1, 0, 1].map(code).includes(one),
  );
}
