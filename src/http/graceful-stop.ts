import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { Server as NetServer, type Socket } from "node:net";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../platform/clock.ts";

/** A client may have sent a request on an idle connection just now, which closing it would lose. */
const IDLE_GRACE = 0.5 * SECOND;
const BACKLOG_TIMEOUT = 0.1 * SECOND;

export type RequestHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Hands the server's requests to `handle`. Returns a stop that answers all of them first. */
export function serveUntilStopped(
  server: Server,
  handle: RequestHandler,
  stopTimeout: number,
): () => Promise<void> {
  /** Each open connection, with the answer to its latest request. */
  const connections = new Map<Socket, ServerResponse | undefined>();
  // A handler goes on after its client has hung up, and needs the database until it ends.
  let handlers = 0;
  let isStopping = false;
  const leave = (): number => handlers--;

  server.on("connection", (socket) => {
    connections.set(socket, undefined);
    socket.once("close", () => connections.delete(socket));
  });

  server.on("request", (request, response) => {
    if (isStopping) {
      // RFC 9112, 9.6: what is pipelined behind the last answer could not be answered, so must not act.
      if (connections.get(request.socket)?.shouldKeepAlive === false) {
        return;
      }
      makeLast(response);
    }
    connections.set(request.socket, response);
    handlers++;
    handle(request, response).then(leave, leave);
  });

  return async () => {
    const deadline = performance.now() + stopTimeout;
    await acceptBacklog(server);
    // The HTTP server's own `close` would end the idle connections at once.
    NetServer.prototype.close.call(server);
    isStopping = true;
    connections.forEach(makeLast);

    const graceEnd = performance.now() + IDLE_GRACE;
    while (connections.size + handlers > 0 && performance.now() < deadline) {
      await sleep(20);
      // Timers run before input is read, so a request may be waiting unseen.
      await nextTurn();
      if (performance.now() >= graceEnd) {
        closeIdle(server, connections);
      }
    }
    server.close();
    server.closeAllConnections();
  };
}

/** It then says `Connection: close`, and the connection ends once it is sent. */
function makeLast(response: ServerResponse | undefined): void {
  if (response && !response.headersSent) {
    response.shouldKeepAlive = false;
  }
}

/** The system resets the connections that still wait to be accepted when the port closes. */
async function acceptBacklog(server: Server): Promise<void> {
  const end = performance.now() + BACKLOG_TIMEOUT;
  let isArriving = true;
  const note = (): void => {
    isArriving = true;
  };
  server.on("connection", note);
  await nextTurn();
  while (isArriving && performance.now() < end) {
    isArriving = false;
    await nextTurn();
  }
  server.off("connection", note);
}

function closeIdle(server: Server, connections: Map<Socket, ServerResponse | undefined>): void {
  let isSending = false;
  for (const [socket, response] of connections) {
    isSending ||= Boolean(response?.writableEnded && !response.writableFinished);
    // Node takes a connection that a browser opened in advance for a request under way.
    if (socket.bytesRead === 0) {
      socket.destroy();
    }
  }
  // And it takes one for idle whose answer a slow client has not yet read to its end.
  if (!isSending) {
    server.closeIdleConnections();
  }
}
