import { MINUTE } from "../../../platform/clock.ts";
import { hashSecret, matchesHash, randomSecret } from "../../../platform/secrets.ts";
import type { Provider } from "../../../platform/settings/provider-settings.ts";
import type { Core } from "../../core.ts";
import type { UpstreamProfile } from "../../methods/upstream/profile.ts";
import type { Language } from "../../model/language.ts";
import { findStep, insertStep, markStepUsed } from "./paused-attempt-store.ts";

export const STEP_LIFETIME: number = 30 * MINUTE;

/** A social sign-in between two requests: at the provider, or at the form that follows it. */
export interface SocialStep {
  provider: Provider;
  clientID: string;
  state?: string | undefined;
  invite?: string | undefined;
  lang?: Language | undefined;
  /** Whether it began on a hosted page, to which refusals then return. */
  isHosted: boolean;
  /** The access token of the account to connect to. */
  connectTokenId?: string | undefined;
  /** The browser session of the account to connect to, if it began on the account page. */
  connectSessionId?: string | undefined;
  /** For PKCE, while the visitor is at the provider. */
  verifier?: string;
  /** Once the provider has answered. */
  profile?: UpstreamProfile;
}

/** The handle travels in URLs. The step continues only in the browser that has the secret too. */
export interface StepKeys {
  handle: string;
  browserSecret: string;
}

export async function saveStep(core: Core, step: SocialStep): Promise<StepKeys> {
  const keys = { handle: randomSecret(), browserSecret: randomSecret() };
  const now = core.clock.now();
  await insertStep(core.db, {
    hash: hashSecret(keys.handle),
    browserHash: hashSecret(keys.browserSecret),
    sealedStep: await core.vault.seal("social-step", JSON.stringify(step)),
    expiresAt: now + STEP_LIFETIME,
  });
  return keys;
}

export async function readStep(
  core: Core,
  { handle, browserSecret }: StepKeys,
): Promise<{ step: SocialStep; isLive: boolean } | undefined> {
  const stored = await findStep(core.db, hashSecret(handle));
  if (!stored) {
    return undefined;
  }
  const isOpen = stored.usedAt === null && core.clock.now() < stored.expiresAt;
  return {
    step: JSON.parse(await core.vault.mustOpen("social-step", stored.sealedStep)),
    isLive: isOpen && matchesHash(browserSecret, stored.browserHash),
  };
}

/** True for one caller only. */
export function spendStep(core: Core, handle: string): Promise<boolean> {
  return markStepUsed(core.db, hashSecret(handle), core.clock.now());
}
