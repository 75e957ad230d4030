import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../platform/clock.ts";
import { causeOf, codeOf, OperatorError } from "../platform/operator-error.ts";

/** For a client to send its headers, and its whole request. */
const TIMEOUT = { headersTimeout: 10 * SECOND, requestTimeout: 30 * SECOND };
/** For one that stops reading. */
const IDLE_TIMEOUT = 60 * SECOND;
const STOP_TIMEOUT = 10 * SECOND;
/** Longer than proxies keep an idle connection, so that Foyer never closes one as they reuse it. */
const KEEP_ALIVE_TIMEOUT = 125 * SECOND;

export type RequestHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export interface Listener {
  /** Takes no new connections, and lets requests under way finish, for ten seconds at most. */
  stop(): Promise<void>;
}

export async function listen(
  handle: RequestHandler,
  host: string,
  port: number,
  timeouts = TIMEOUT,
): Promise<Listener> {
  const underWay = new Set<Promise<unknown>>();
  const server = createServer(
    { ...timeouts, connectionsCheckingInterval: SECOND, keepAliveTimeout: KEEP_ALIVE_TIMEOUT },
    (request, response) => {
      // Koa throws on reading the path of a target like `http://[`.
      if (!request.url?.startsWith("/") && !URL.canParse(request.url ?? "")) {
        response.writeHead(400).end();
        return;
      }
      const done = Promise.allSettled([handle(request, response), once(response, "close")]);
      underWay.add(done);
      void done.then(() => underWay.delete(done));
    },
  );

  server.timeout = IDLE_TIMEOUT;

  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new OperatorError(`cannot listen on ${host}:${port}: ${explain(error)}`);
  }

  return {
    async stop(): Promise<void> {
      server.close();
      const deadline = performance.now() + STOP_TIMEOUT;
      while (underWay.size > 0 && performance.now() < deadline) {
        await sleep(20);
      }
      server.closeAllConnections();
    },
  };
}

function explain(error: unknown): string {
  switch (codeOf(error)) {
    case "EADDRINUSE":
      return "the port is already in use; stop what uses it, or set PORT";
    case "EACCES":
      return "this user may not use the port; set PORT to 1024 or above";
    case "EADDRNOTAVAIL":
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return "HOST is not an address of this machine";
    default:
      return causeOf(error);
  }
}
