import Provider, { errors, type KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { checkClientSecret } from "../../core/flows/authorization/authenticate-client.ts";
import type { Client } from "../../core/model/client.ts";
import { HOUR, MINUTE, SECOND } from "../../platform/clock.ts";
import { countOrRefuse, toLibraryError } from "./library-errors.ts";
import { foyerClientOf } from "./metadata.ts";
import { basicSecretsIn, requestMetaIn } from "./request.ts";

/** For the library, which has only the hash. A refusal is thrown as one of its own errors. */
export async function isClientSecret(core: Core, client: Client, given: string): Promise<boolean> {
  const { ctx } = Provider;
  const spellings = basicSecretsIn(ctx) ?? [given];
  const checked = await checkClientSecret(core, client, spellings, requestMetaIn(ctx));
  if (!checked.ok) {
    throw toLibraryError(core, ctx, checked);
  }
  return checked.isRight;
}

/** Once the library has verified a `private_key_jwt`, and before it stores the `jti` until `exp`. */
export async function checkAssertion(
  core: Core,
  ctx: KoaContextWithOIDC,
  { exp }: Record<string, unknown>,
): Promise<void> {
  // Some libraries make it last exactly an hour, by a clock that may be ahead.
  if (Number(exp) * SECOND > Date.now() + HOUR + 5 * MINUTE) {
    throw new errors.CustomOIDCProviderError(
      "invalid_client",
      "the exp of a client_assertion may be at most an hour in the future",
    );
  }
  if (ctx.oidc.client && foyerClientOf(ctx.oidc.client).selfRegistered) {
    await countOrRefuse(core, ctx, "sign-in");
  }
}
