import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { openSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../e2e/support/machine.ts";

export interface Launch {
  words: string[];
  env: Record<string, string>;
  folder: string;
  /** Its first 200 ends the start. */
  probe: string;
}

export interface Server {
  url: string;
  pid: number;
  startMs: number;
  /** Resident memory. */
  megabytes(): number;
  stop(): Promise<unknown>;
}

/** Its log goes to a file, as it would in service. */
export async function startServer({ words, env, folder, probe }: Launch): Promise<Server> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const startedAt = performance.now();
  const child = spawn(process.execPath, words, {
    cwd: folder,
    env: { ...env, PORT: `${port}`, NODE_ENV: "production" },
    stdio: ["ignore", openSync(join(folder, `${port}.log`), "w"), "inherit"],
  });
  const ended = once(child, "exit");
  process.prependOnceListener("exit", () => child.kill("SIGKILL"));

  while (!(await answers(url + probe))) {
    if (child.exitCode !== null || performance.now() - startedAt > 60_000) {
      throw new Error(`${words.join(" ")} did not start`);
    }
    await sleep(10);
  }
  return {
    url,
    pid: child.pid ?? 0,
    startMs: performance.now() - startedAt,
    megabytes: () => Number(execFileSync("ps", ["-o", "rss=", "-p", `${child.pid}`])) / 1024,
    stop: () => (child.kill() ? ended : Promise.resolve()),
  };
}

function answers(url: string): Promise<boolean> {
  return fetch(url).then(
    ({ ok }) => ok,
    () => false,
  );
}
