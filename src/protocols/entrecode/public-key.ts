import type { Core } from "../../core/core.ts";
import type { Context } from "../../http/context.ts";

const CACHE_BRIEFLY = "public, max-age=30";

export async function publicKeyPem(core: Core, ctx: Context): Promise<void> {
  ctx.body = await core.keyring.publicKeyPem();
  ctx.set("Cache-Control", CACHE_BRIEFLY);
  ctx.type = "application/x-pem-file";
}

export async function jwks(core: Core, ctx: Context): Promise<void> {
  ctx.body = await core.keyring.jwks();
  ctx.set("Cache-Control", CACHE_BRIEFLY);
}
