import { expect, test } from "vitest";
import { parseUsername, preferredUsername } from "./username.ts";

const uuid = "ef244efb-e363-4afc-be13-dc24f83814f7";
const ASKING = { claims: ["username"] };

test.each([
  [null, uuid],
  ["Ada.L_1-x", "Ada.L_1-x"],
  ["a".repeat(40), "a".repeat(40)],
  ["a".repeat(41), uuid],
  ["a--b", uuid],
  ["ada.", uuid],
  ["\u212Aim", uuid],
  // Gitea would respell these two into another account's ID.
  ["ábcdef12-0000-4000-8000-000000000000", uuid],
  ["abcdef12+0000-4000-8000-000000000000", uuid],
])("with the username %s, a client that asks gets %s, and others no stand-in", (username, name) => {
  expect(preferredUsername({ username, uuid }, ASKING)).toBe(name);
  expect(preferredUsername({ username, uuid }, { claims: ["name"] })).toBe(username ?? undefined);
});

test.each([uuid, uuid.toUpperCase(), ` ${uuid} `])("nobody can take %j as a username", (typed) => {
  expect(parseUsername(typed)).toBeUndefined();
});
