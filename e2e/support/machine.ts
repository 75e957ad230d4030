import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

// The benchmark runs a copy of this file from its own build folder.
const root = new URL("../..", import.meta.url).href.replace(/bench\/dist\/$/, "");
export const PROJECT = fileURLToPath(root);

export function findOnPath(...names: string[]) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const ending = process.platform === "win32" ? ".exe" : "";
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name + ending)))
    .find(existsSync);
}

/** Whom to start a server as that refuses to run as root. Undefined if this process is not root. */
export function unprivilegedUser() {
  const idOfNobody = (flag: string) => Number(execFileSync("id", [flag, "nobody"]));
  return process.getuid?.() === 0 ? { uid: idOfNobody("-u"), gid: idOfNobody("-g") } : undefined;
}

export function makeTempFolder() {
  return mkdtempSync(join(tmpdir(), "foyer-test-"));
}

export function removeFolder(folder: string) {
  rmSync(folder, { recursive: true, force: true });
}

/** Starts a server on a loopback port, by default any free one, and returns the port. */
export async function listenOnLoopback(server: Server, port = 0) {
  await once(server.listen(port, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

export async function closeServer(server: Server & { closeAllConnections?(): void }) {
  const closed = once(server.close(), "close");
  server.closeAllConnections?.();
  await closed;
}

/**
 * For a process that has to be told its port. It is below the range that the system hands out,
 * so no other socket of the test run is given it in the meantime.
 */
export async function freePort() {
  for (let tries = 0; tries < 100; tries++) {
    const port = 12_000 + Math.floor(Math.random() * 20_000);
    const probe = createServer();
    if (await listenOnLoopback(probe, port).catch(() => false)) {
      await closeServer(probe);
      return port;
    }
  }
  throw new Error("No free port");
}
