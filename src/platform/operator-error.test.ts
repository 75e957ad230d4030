import { resolve } from "node:path";
import { expect, test } from "vitest";
import { unreadableFile } from "./operator-error.ts";

test("a file that is missing is named with the folder that it was looked for in", () => {
  const missing = Object.assign(new Error("open failed"), { code: "ENOENT" });
  expect(unreadableFile("users.csv", missing).message).toBe(
    `cannot read users.csv: there is no such file in ${process.cwd()}`,
  );
  expect(unreadableFile(resolve("users.csv"), missing).message).toMatch(/no such file$/);
});
