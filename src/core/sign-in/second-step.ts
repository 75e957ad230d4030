import type { Core } from "../core.ts";
import { badLink, type LinkRefusal, withLink } from "../mail-links/mail-links.ts";
import { refuse } from "../outcome.ts";
import type { RateLimited } from "../rate-limits/rate-limits.ts";
import { endToken } from "../tokens/store.ts";
import type { Visitor } from "../visitors/visitor.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "./complete-sign-in.ts";

/** Ends a sign-in that stopped at the second factor. A wrong code leaves the step open. */
export async function takeSecondStep(
  core: Core,
  { key, totpCode, visitor }: { key: string; totpCode?: string | undefined; visitor: Visitor },
): Promise<SignedIn | StepRefusal | LinkRefusal | RateLimited> {
  const limited = await core.rateLimits.count("sign-in", visitor);
  if (limited) {
    return limited;
  }
  if (!totpCode) {
    return refuse("totp_required", {});
  }
  return withLink(core, "second-step", key, async (trx, { id, account, client, methods }) => {
    const spend = (): Promise<boolean> => endToken(trx, id, core.clock.now());
    return client
      ? completeSignIn(
          core,
          trx,
          account,
          { client, visitor, totpCode, methods, isHosted: true },
          spend,
        )
      : badLink("spent");
  });
}
