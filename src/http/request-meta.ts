import type { Core } from "../core/core.ts";
import type { Client } from "../core/model/client.ts";
import type { RequestMeta } from "../core/model/request-meta.ts";
import { authenticateClient } from "../core/services/clients/find-client.ts";
import { basicCredentials } from "./authorization.ts";
import type { Context } from "./context.ts";
import { ipAddressOf } from "./ip-address.ts";
import { languageOf } from "./negotiation.ts";
import { readSessionKey } from "./session-cookie.ts";

export function requestMeta(core: Core, ctx: Context): RequestMeta {
  return {
    ipAddress: ipAddressOf(ctx),
    userAgent: ctx.get("User-Agent"),
    language: languageOf(ctx),
    arrivedAt: core.clock.now(),
    sessionKey: readSessionKey(ctx),
  };
}

export async function requestMetaWithBackend(core: Core, ctx: Context): Promise<RequestMeta> {
  return { ...requestMeta(core, ctx), backend: await backendOf(core, ctx) };
}

/** The client that the caller proves to be the backend of, if any. */
export async function backendOf(core: Core, ctx: Context): Promise<Client | undefined> {
  // Credentials that prove no client are ignored: they may be meant for a proxy in front.
  const basic = basicCredentials(ctx);
  return basic && authenticateClient(core, basic.user, basic.password);
}
