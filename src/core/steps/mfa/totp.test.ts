import { expect, test } from "vitest";
import { timeStepOfCode } from "./totp.ts";

// RFC 6238, appendix B: the SHA-1 rows. A six-digit code is the end of the eight-digit one.
const SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";

test.each([
  [59, "94287082"],
  [1111111109, "07081804"],
  [1111111111, "14050471"],
  [1234567890, "89005924"],
  [2000000000, "69279037"],
  [20000000000, "65353130"],
])("at %i s the code is %s", (seconds, code) => {
  expect(timeStepOfCode(SECRET, code.slice(2), seconds * 1000)).toBe(Math.floor(seconds / 30));
});

test("a space in a code is ignored, a wide digit is a digit, and nothing else fits", () => {
  expect(timeStepOfCode(SECRET, " 287 082\n", 59_000)).toBe(1);
  expect(timeStepOfCode(SECRET, "２８７０８２", 59_000)).toBe(1);
  for (const code of ["287083", "94287082", "28708", "28708é"]) {
    expect(timeStepOfCode(SECRET, code, 59_000)).toBeUndefined();
  }
});
