import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { transform } from "esbuild";
import express from "express";
import { read } from "./docs.ts";
import { closeServer, listenOnLoopback, PROJECT, removeFolder } from "./machine.ts";

/**
 * A loopback server whose address is known before an example's code is put behind it, for tests that
 * need more of Foyer than the example's README sets up. `/app` is a blank page.
 */
export async function startExampleServer() {
  const app = express().get("/app", (_, response) => response.send("<title>App</title>"));
  const server = createServer(app);
  const url = `http://127.0.0.1:${await listenOnLoopback(server)}`;

  /** Imports the file with nothing changed but its addresses, and without letting it listen. */
  async function load(file, foyerUrl) {
    const source = read(`examples/${file}`)
      .replaceAll("http://localhost:3000", foyerUrl)
      .replace(/http:\/\/localhost:400\d/g, url)
      .replace(/^app\.listen\(.*/m, "export { app };");
    // Inside the project, so that its imports resolve.
    const cache = join(PROJECT, "node_modules", ".cache");
    mkdirSync(cache, { recursive: true });
    const folder = mkdtempSync(join(cache, "example-"));
    try {
      writeFileSync(join(folder, "server.mjs"), (await transform(source, { loader: "ts" })).code);
      return await import(join(folder, "server.mjs"));
    } finally {
      removeFolder(folder);
    }
  }

  return {
    url,
    serveApi: async (foyerUrl) => app.use((await load("spa/api.ts", foyerUrl)).api),
    serveMcp: async (foyerUrl) => app.use((await load("mcp/server.ts", foyerUrl)).app),
    stop: () => closeServer(server),
  };
}
