import { expect, test } from "vitest";
import { toLongJson } from "./long-json.ts";

const VALUES = [
  {},
  [],
  { gone: undefined, act() {} },
  { empty: [], none: {}, nothing: null, 'a "key"\n': "two\nlines 😀 \ud800", at: new Date(0) },
  { nested: { list: [undefined, { deep: [1, [2, {}]], gone: undefined }, []] } },
  { long: Array.from({ length: 5000 }, (_, index) => ({ index, text: "😀é" })) },
];

test.each(["", "  "])("gives what JSON.stringify gives, with the indent '%s'", async (indent) => {
  for (const value of VALUES) {
    const expected = JSON.stringify(value, null, indent);
    expect(String(await toLongJson(value, indent))).toBe(expected);
    expect(String(await toLongJson(value, indent, "\n"))).toBe(`${expected}\n`);
  }
});
