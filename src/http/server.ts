import { once } from "node:events";
import { createServer } from "node:http";
import { SECOND } from "../platform/clock.ts";
import { serveOnPort } from "../platform/command-spelling.ts";
import { causeOf, codeOf, OperatorError } from "../platform/operator-error.ts";
import { type RequestHandler, serveUntilStopped } from "./graceful-stop.ts";
import { faultOfRequest, MAX_HEADER_BYTES, MAX_HEADERS, shortenHeaders } from "./request-limits.ts";

/** For a client to send its headers, and its whole request. */
const TIMEOUT = { headersTimeout: 10 * SECOND, requestTimeout: 30 * SECOND };
/** For one that stops reading. */
const IDLE_TIMEOUT = 60 * SECOND;
const STOP_TIMEOUT = 10 * SECOND;
/** Longer than proxies keep an idle connection, so that Foyer never closes one as they reuse it. */
const KEEP_ALIVE_TIMEOUT = 125 * SECOND;

export type { RequestHandler };

export interface Listener {
  /** Takes no new connections, and answers what comes on the open ones, for ten seconds at most. */
  stop(): Promise<void>;
}

export async function listen(
  handle: RequestHandler,
  host: string,
  port: number,
  timeouts = TIMEOUT,
): Promise<Listener> {
  const server = createServer({
    ...timeouts,
    connectionsCheckingInterval: SECOND,
    keepAliveTimeout: KEEP_ALIVE_TIMEOUT,
    maxHeaderSize: MAX_HEADER_BYTES,
  });
  server.maxHeadersCount = MAX_HEADERS + 1;
  server.timeout = IDLE_TIMEOUT;
  const stop = serveUntilStopped(server, withinLimits(handle), STOP_TIMEOUT);

  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new OperatorError(`cannot listen on ${host}:${port}: ${explain(error, port)}`);
  }
  return { stop };
}

function withinLimits(handle: RequestHandler): RequestHandler {
  return async (request, response) => {
    const fault = faultOfRequest(request);
    if (fault) {
      response.writeHead(fault.status, { "Content-Type": "text/plain" }).end(`${fault.message}\n`);
      return;
    }
    shortenHeaders(request);
    return handle(request, response);
  };
}

function explain(error: unknown, port: number): string {
  switch (codeOf(error)) {
    case "EADDRINUSE":
      return `the port is already in use; stop what uses it, set PORT, or run: ${serveOnPort(port === 65535 ? 3000 : port + 1)}`;
    case "EACCES":
      return "this user may not use the port; set PORT or --port to 1024 or above";
    case "EADDRNOTAVAIL":
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return "HOST is not an IP address or name of this machine; use 127.0.0.1, or 0.0.0.0 for all";
    default:
      return causeOf(error);
  }
}
