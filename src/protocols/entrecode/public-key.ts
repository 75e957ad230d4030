import type { Core } from "../../core/core.ts";
import type { Context } from "../../http/context.ts";

const CACHE_BRIEFLY = "public, max-age=300";

export function publicKeyPem(core: Core, ctx: Context): void {
  ctx.set("Cache-Control", CACHE_BRIEFLY);
  ctx.type = "application/x-pem-file";
  ctx.body = core.keyring.publicKeyPem;
}

export function jwks(core: Core, ctx: Context): void {
  ctx.set("Cache-Control", CACHE_BRIEFLY);
  ctx.body = core.keyring.jwks;
}
