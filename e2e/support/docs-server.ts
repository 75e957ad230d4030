import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { closeServer, listenOnLoopback, PROJECT, removeFolder } from "./machine.ts";

/** A loopback server whose address is known before the docs' Express app is put behind it. `/app` is a blank page. */
export async function startDocsServer() {
  const server = createServer();
  const url = `http://127.0.0.1:${await listenOnLoopback(server)}`;

  /** Runs the page's one example that listens, with nothing changed but its addresses. */
  async function run(page, addresses) {
    const text = readFileSync(join(PROJECT, "docs", page), "utf8");
    const blocks = [...text.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
    const source = Object.entries({ ...addresses, "app.listen(4000);": "export { app };" }).reduce(
      (code, [printed, real]) => code.replaceAll(printed, real),
      blocks.find((code) => code.includes("app.listen(")),
    );
    // Inside the project, so that its imports resolve.
    const cache = join(PROJECT, "node_modules", ".cache");
    mkdirSync(cache, { recursive: true });
    const folder = mkdtempSync(join(cache, "example-"));
    try {
      writeFileSync(join(folder, "server.mjs"), source);
      const { app } = await import(join(folder, "server.mjs"));
      server.on("request", (request, response) =>
        request.url.startsWith("/app")
          ? response.writeHead(200, { "content-type": "text/html" }).end("<title>App</title>")
          : app(request, response),
      );
    } finally {
      removeFolder(folder);
    }
  }
  return { url, run, stop: () => closeServer(server) };
}
