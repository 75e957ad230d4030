import { createHmac } from "node:crypto";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { closeServer, listenOnLoopback } from "./machine.ts";

/** Keeps every post. Set `status` and `headers` to change its answer; a promise delays it. */
export async function startWebhookReceiver() {
  const receiver = { posts: [], status: 204, headers: {} };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const { "webhook-id": id, "webhook-timestamp": sentAt } = request.headers;
    const signatures = request.headers["webhook-signature"].split(" ");
    // As the specification has it computed.
    const isSignedBy = (secret) => {
      const hmac = createHmac("sha256", Buffer.from(secret.replace("whsec_", ""), "base64"));
      return signatures.includes(`v1,${hmac.update(`${id}.${sentAt}.${body}`).digest("base64")}`);
    };
    receiver.posts.push({ id, isSignedBy, ...JSON.parse(body) });
    response.writeHead(await receiver.status, receiver.headers).end();
  });
  receiver.host = `127.0.0.1:${await listenOnLoopback(server)}`;
  receiver.url = `http://${receiver.host}/hook?key=hush`;
  onTestFinished(() => closeServer(server));
  return receiver;
}
