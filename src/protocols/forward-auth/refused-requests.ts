import type { Core } from "../../core/core.ts";
import type { Client } from "../../core/model/client.ts";
import type { Refusal } from "../../core/outcome.ts";
import { recordRefusedRequest } from "../../core/services/clients/record-refused-request.ts";
import type { Context } from "../../http/context.ts";
import { requestMeta } from "../../http/request-meta.ts";

export function recordUnknownClient(
  core: Core,
  ctx: Context,
  clientID: string | undefined,
  { reason, message }: Refusal,
): Promise<void> {
  return recordRefusedRequest(core, requestMeta(core, ctx), {
    protocol: "proxy",
    clientID,
    error: reason,
    description: message,
    parameter: "client_id",
  });
}

/** Only the site is kept. The rest of the address is the visitor's business. */
export function recordForeignPage(
  core: Core,
  ctx: Context,
  { clientID }: Client,
  address: string,
): Promise<void> {
  const site = /^\w+:\/\/[^/?#\\]*/.exec(address)?.[0];
  return recordRefusedRequest(core, requestMeta(core, ctx), {
    protocol: "proxy",
    clientID,
    error: "foreign_site",
    description: site
      ? "The guarded site is not among the client's origins"
      : "The proxy has sent neither X-Original-URL, nor X-Forwarded-Proto and X-Forwarded-Host",
    parameter: "origin",
    received: site,
  });
}
