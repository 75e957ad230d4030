import type { Core } from "../core/core.ts";
import type { RequestMeta } from "../core/model/request-meta.ts";
import { authenticateClient } from "../core/services/clients/find-client.ts";
import { basicCredentials } from "./authorization.ts";
import type { Context } from "./context.ts";
import { ipAddressOf } from "./ip-address.ts";
import { languageOf } from "./negotiation.ts";
import { readSessionKey } from "./session-cookie.ts";

/** With the client that the caller proves to be the backend of, if any. */
export async function requestMetaWithBackend(core: Core, ctx: Context): Promise<RequestMeta> {
  // Credentials that prove no client are ignored: they may be meant for a proxy in front.
  const basic = basicCredentials(ctx);
  return {
    ...requestMeta(core, ctx),
    backend: basic && (await authenticateClient(core, basic.user, basic.password)),
  };
}

export function requestMeta(core: Core, ctx: Context): RequestMeta {
  return {
    ipAddress: ipAddressOf(ctx),
    userAgent: ctx.get("User-Agent"),
    language: languageOf(ctx),
    arrivedAt: core.clock.now(),
    sessionKey: readSessionKey(ctx),
  };
}
