import fc from "fast-check";
import { expect, test } from "vitest";
import { parseEmailAddress } from "./email-address.ts";

test.each([
  [" Ada@Example.COM ", "ada@example.com"],
  ["a@BÜCHER.example", "a@xn--bcher-kva.example"],
  ["a.b+c@example.com", "a.b+c@example.com"],
  ["Jose\u0301@example.com", "jos\u00e9@example.com"],
  ["o'neill@example.com", "o'neill@example.com"],
])("%j has the key %s", (typed, key) => {
  expect(parseEmailAddress(typed)).toEqual({ text: typed.trim(), key });
});

test.each([
  "ada",
  "ada@localhost",
  "a@b@example.com",
  "a..b@example.com",
  "a@127.0.0.1",
  '"a b"@example.com',
  "Ada <ada@example.com>",
  "a@example.com,b@example.com",
  "a@example.com\r\nBcc: b@example.com",
  "a\u200Bda@example.com",
  `${"a".repeat(65)}@example.com`,
])("%j is no address", (typed) => {
  expect(parseEmailAddress(typed)).toBeUndefined();
});

test("a key is an address, and its own key", () => {
  const part = fc.string({
    unit: fc.constantFrom(..."aZ9.+-ßİΣéſ\u0301Ｋ"),
    minLength: 1,
    maxLength: 6,
  });
  const property = fc.property(part, part, (local, domain) => {
    const key = parseEmailAddress(`${local}@${domain}.example`)?.key;
    fc.pre(key !== undefined);
    expect(parseEmailAddress(key)?.key).toBe(key);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
