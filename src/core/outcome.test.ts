import { expect, test } from "vitest";
import { defineRefusals } from "./outcome.ts";

const refuse = defineRefusals({
  invalid: { too_short: ({ least }) => `Use at least ${least}` },
  conflict: { taken: "It is taken" },
});

test("a refusal has the category and the sentence of its reason, and its details", () => {
  expect(refuse("taken")).toEqual({
    ok: false,
    reason: "taken",
    category: "conflict",
    message: "It is taken",
  });
  expect(refuse("too_short", { least: 8 })).toMatchObject({
    category: "invalid",
    message: "Use at least 8",
    least: 8,
  });
});

test("an outcome is told by its reason", () => {
  const outcomes = [refuse("taken"), refuse("too_short", { least: 8 }), { ok: true }, undefined];
  expect(outcomes.map((one) => refuse.is(one, "taken"))).toEqual([true, false, false, false]);
});
