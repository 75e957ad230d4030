import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { closeServer, listenOnLoopback } from "../support/machine.ts";

const PATIENCE = 45_000;

/**
 * A queued webhook belongs to its URL, so the receiver cannot take just any free port. It waits
 * for its own, which another run of the tests may hold.
 */
export async function startWebhookReceiver(url, status = 204) {
  const received = [];
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => "");
    received.push({ headers: request.headers, body });
    response.writeHead(status).end();
  });

  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      await listenOnLoopback(server, Number(new URL(url).port));
      return { received, stop: () => closeServer(server) };
    } catch (error) {
      if (error.code !== "EADDRINUSE" || Date.now() > deadline) {
        throw error;
      }
      await sleep(200);
    }
  }
}
