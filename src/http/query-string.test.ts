import fc from "fast-check";
import { expect, test } from "vitest";
import { withQuery } from "./query-string.ts";

test.each([
  ["/a", "/a?token=t"],
  ["/a?", "/a?token=t"],
  ["/a?next=%2F+1&flag#/home?x", "/a?next=%2F+1&flag&token=t#/home?x"],
  ["/a?token=old&keep=1", "/a?keep=1&token=t"],
])("%s becomes %s", (address, expected) => {
  expect(withQuery(address, { token: "t", absent: undefined })).toBe(expected);
});

test("any value arrives unchanged, and adds no other parameter", () => {
  const property = fc.property(fc.string({ unit: "grapheme" }), fc.string(), (state, error) => {
    const url = new URL(withQuery("https://shop.example/?own=1", { state, error }));
    expect(Object.fromEntries(url.searchParams)).toEqual({ own: "1", state, error });
  });
  fc.assert(property, { seed: 1 });
});
