import { createServer } from "node:https";
import { generate } from "selfsigned";
import { connectWithTls } from "../../src/platform/public-fetch.ts";
import { closeServer, listenOnLoopback } from "./machine.ts";

/** Only ever a resolver's answer. Every connection goes to loopback instead. */
export const PUBLIC_ADDRESS = "93.184.215.14";

/** https://agent.example on loopback, and a network for `createPublicFetch` that leads only there. */
export async function startPublicSite() {
  const pems = await generate([{ name: "commonName", value: "agent.example" }], {
    keyType: "ec",
    algorithm: "sha256",
  });
  const site = { pages: new Map(), names: new Map(), asked: [], connections: [] };
  const server = createServer({ key: pems.private, cert: pems.cert }, (request, response) => {
    site.asked.push(request.url);
    const page = site.pages.get(request.url);
    if (typeof page === "function") {
      return page(response, request);
    }
    return response.writeHead(page ? 200 : 404).end(JSON.stringify(page));
  });
  const port = await listenOnLoopback(server);
  return Object.assign(site, {
    network: {
      resolve: async (name) => site.names.get(name) ?? [PUBLIC_ADDRESS],
      connect(addresses, name) {
        site.connections.push(addresses);
        return connectWithTls(["127.0.0.1"], name, port, { ca: pems.cert });
      },
    },
    stop: () => closeServer(server),
  });
}
