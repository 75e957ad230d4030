import { request as forward } from "node:http";
import { createServer } from "node:https";
import { generate } from "selfsigned";
import { closeServer, listenOnLoopback } from "./machine.ts";

/** One TLS server for several sites. The browser resolves every `.test` name to loopback. */
export async function startTlsProxy() {
  const pems = await generate([{ name: "commonName", value: "test" }], { keyType: "ec" });
  const sites = new Map();
  const server = createServer({ key: pems.private, cert: pems.cert }, (request, response) => {
    const handle = sites.get(request.headers.host.split(":")[0]);
    return handle ? handle(request, response) : response.writeHead(421).end();
  });
  const port = await listenOnLoopback(server);

  return {
    originOf: (host) => `https://${host}:${port}`,
    serve: (host, handle) => sites.set(host, handle),
    stop: () => closeServer(server),
  };
}

/** What a reverse proxy does. */
export function forwardTo(port) {
  return (request, response) => {
    const { method, url: path, socket } = request;
    const headers = { ...request.headers, "x-forwarded-for": socket.remoteAddress };
    const upstream = forward({ host: "127.0.0.1", port, method, path, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(upstream.on("error", () => response.destroy()));
  };
}
