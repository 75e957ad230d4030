import { spawn } from "node:child_process";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { apiAt } from "../support/api.ts";
import { cloneForTest } from "../support/clone.ts";
import { freePort } from "../support/machine.ts";

/** On a copy of the project, and in a process group of its own, as under a terminal. */
async function startDevLoop() {
  const [folder, port] = [cloneForTest(), await freePort()];

  // Without `predev`, which might install into the linked folder.
  const npm = spawn("npm", ["run", "dev", "--ignore-scripts", "--no-update-notifier"], {
    cwd: folder,
    env: { PATH: process.env.PATH, HOME: folder, PORT: `${port}` },
    detached: true,
  });
  let output = "";
  for (const stream of [npm.stdout, npm.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => (output += text));
  }

  /** False if no process is left to take it. */
  function signalAll(signal) {
    try {
      return process.kill(-npm.pid, signal);
    } catch {
      return false;
    }
  }
  onTestFinished(() => signalAll("SIGKILL"));

  const { get } = apiAt(`http://127.0.0.1:${port}`);
  const textAt = async (path) => (await get(path)).text;
  return { file: (path) => join(folder, path), output: () => output, textAt, signalAll };
}

test("npm run dev follows changes, outlasts a build error, and ends with Ctrl-C", async () => {
  const { file, output, textAt, signalAll } = await startDevLoop();
  const page = () => textAt("/auth/login?clientID=demo");
  await expect.poll(page).toContain("Sign in");

  appendFileSync(file("views/layouts/document.eta"), "<!-- a changed view -->");
  await expect.poll(page).toContain("a changed view");

  appendFileSync(file("public/foyer/base.css"), ".a-changed-style { color: red }");
  await expect.poll(() => textAt("/assets/foyer.css")).toContain("a-changed-style");

  const source = readFileSync(file("src/cli/serve.ts"), "utf8");
  writeFileSync(file("src/cli/serve.ts"), `${source}const = 1;`);
  await expect.poll(output).toMatch(/ERROR.*src\/cli\/serve\.ts:\d+.*waiting for file changes/s);

  writeFileSync(file("src/cli/serve.ts"), `${source}console.log("a changed source");`);
  await expect.poll(output).toMatch(/a changed source.*ready at/s);
  expect(await page()).toContain("Sign in");

  signalAll("SIGINT");
  await expect.poll(() => signalAll(0)).toBe(false);
}, 120_000);
