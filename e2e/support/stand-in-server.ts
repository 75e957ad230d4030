import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { listenOnLoopback } from "./machine.ts";

const standIns = new Map();
let listening;

/** Few tests call their stand-ins, so all of a process share one server, each under its own path. */
export async function serveStandIn(handle) {
  listening ??= listenOnLoopback(createServer(dispatch).unref());
  const [name, answers] = [randomUUID(), new Set()];
  standIns.set(name, (request, response) => {
    answers.add(response.on("close", () => answers.delete(response)));
    return handle(request, response);
  });

  return {
    url: `http://127.0.0.1:${await listening}/${name}`,
    stop() {
      standIns.delete(name);
      // A test may have told it to hang.
      for (const answer of answers) {
        answer.destroy();
      }
    },
  };
}

function dispatch(request, response) {
  const [, name, path] = /^\/([^/]*)(.*)/.exec(request.url);
  request.url = path;
  return standIns.has(name) ? standIns.get(name)(request, response) : response.destroy();
}
