import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { removeFolder } from "../machine.ts";
import { type Program, provide } from "./provide.ts";

interface Options {
  /** Its home and working folder, which is removed when it stops. */
  folder: string;
  /** May throw for as long as it does not listen. */
  isReady(): Promise<boolean>;
  env?: Record<string, string>;
  user?: { uid: number; gid: number };
}

/** Runs a server with none of the caller's variables, and resolves once it is ready. */
export async function startProgram(
  program: Program,
  words: string[],
  { folder, isReady, env, user }: Options,
) {
  const child = spawn(provide(program), words, {
    cwd: folder,
    env: { HOME: folder, ...env },
    ...user,
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => (output += text));
  }
  const ended = once(child, "exit");
  async function stop() {
    child.kill();
    await ended;
    removeFolder(folder);
  }

  for (let tries = 0; tries < 600 && child.exitCode === null; tries++) {
    if (await isReady().catch(() => false)) {
      return { stop, output: () => output };
    }
    await sleep(50);
  }
  await stop();
  throw new Error(`${program.name} did not start: ${output}`);
}
