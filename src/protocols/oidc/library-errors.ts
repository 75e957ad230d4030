import { errors, type KoaContextWithOIDC } from "oidc-provider";
import type { Activity, Core } from "../../core/core.ts";
import type { ClientSecretRefusal } from "../../core/flows/authorization/authenticate-client.ts";
import { statusOfFault } from "../../http/faults.ts";
import { setRetryAfter } from "../../http/retry-after.ts";
import { errorOf } from "./faults.ts";
import { outerOf, requestMetaIn } from "./request.ts";

/** One of Foyer's refusals as an error of the library's, to be thrown from one of its hooks. */
export function toLibraryError(
  core: Core,
  ctx: KoaContextWithOIDC | undefined,
  refusal: ClientSecretRefusal,
): Error {
  const error = new errors.CustomOIDCProviderError(errorOf(refusal), refusal.message);
  const status = statusOfFault(refusal);
  if (ctx) {
    setRetryAfter(outerOf(ctx), refusal, core.clock.now());
  }
  return Object.assign(error, { status, statusCode: status });
}

export async function countOrRefuse(
  core: Core,
  ctx: KoaContextWithOIDC | undefined,
  activity: Activity,
): Promise<void> {
  const limited = await core.rateLimits.count(activity, requestMetaIn(ctx));
  if (limited) {
    throw toLibraryError(core, ctx, limited);
  }
}
