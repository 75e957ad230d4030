import { expect, test } from "vitest";
import { parseAttribute, parseValue } from "./attribute.ts";

const of = (type) => ({ type, choices: ["Gold", "Café"] });

test.each([
  ["text", "  Cafe\u0301 <b> ", "Café <b>"],
  ["text", " ", null],
  ["number", "-0.50", -0.5],
  ["number", "１２", 12],
  ["number", 0, 0],
  ["number", "-0", 0],
  ["boolean", false, false],
  ["boolean", "true", true],
  ["date", "1960-02-29", "1960-02-29"],
  ["choice", "Cafe\u0301", "Café"],
  ["choice", null, null],
])("a %s takes %j", (type, given, value) => {
  expect(parseValue(of(type), given)).toEqual({ value });
});

test.each([
  ["text", [12, "two\nlines", "\0", "\ud800", ["a"], {}]],
  ["number", ["1,000", "1e3", "0x10", "Infinity", "12345678901234567", 1e21, true, [1], "."]],
  ["boolean", ["maybe", 1, []]],
  ["date", ["2026-02-30", "31.05.2026", "2026-05-31T00:00:00Z", 20260531]],
  ["choice", ["gold", "Silver", ["Gold"]]],
])("a %s refuses what is none", (type, values) => {
  expect(values.map((given) => parseValue(of(type), given).fault)).toEqual(values.map(() => type));
});

test.each([
  [{}, "name is missing"],
  [{ name: "cost centre" }, "name must start with a letter"],
  [{ name: "__proto__" }, "name must start with a letter"],
  ...["sub", "Email", "emailVerified", "groups", "scope", "constructor"].map((name) => [
    { name },
    "name is reserved",
  ]),
  [{ name: "a", type: "colour" }, "type must be one of text, number"],
  [{ name: "a", type: "choice" }, "choices needs at least one item"],
  [{ name: "a", choices: ["b"] }, "choices is only for the type choice"],
  [{ name: "a", label: "b".repeat(101) }, "label may have at most 100 characters"],
  [
    { name: "a", signUp: "required" },
    "signUp cannot ask for an attribute that only administrators may edit",
  ],
])("the definition %j is refused", (given, message) => {
  expect(parseAttribute(given).message).toContain(message);
});
