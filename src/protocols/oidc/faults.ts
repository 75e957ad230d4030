import type { Client } from "../../core/model/client.ts";
import type { Fault } from "../../http/faults.ts";

/** The `error` of RFC 6749 for what Foyer itself refuses or fails at. */
export function errorOf({ category }: Fault): string {
  if (category === "unauthenticated") {
    return "invalid_client";
  }
  return category === "throttled" ? "temporarily_unavailable" : "server_error";
}

export function whyNoOpenId({ clientID }: Client): string {
  return `The client ${clientID} has no redirectURIs. Give it one to use OpenID Connect.`;
}

/** For the administrator, who may know which IDs there are. */
export function unknownOrNoOpenId(client: Client | undefined): string {
  return client ? whyNoOpenId(client) : "No client has this ID";
}
