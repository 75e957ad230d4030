import type { Core } from "../../core/core.ts";
import { offeredProviders } from "../../core/methods/upstream/sign-in.ts";
import type { Session } from "../../core/model/session.ts";
import type { Context } from "../../http/context.ts";
import { MINUTE } from "../../platform/clock.ts";
import { PROVIDERS, type Provider } from "../../platform/settings/provider-settings.ts";
import type { MessageKey } from "../../ui/messages.ts";
import { type Flow, wantsNewSignIn } from "../../web/flow.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { typedValue } from "../forms/form.ts";
import type { Message } from "../forms/form-errors.ts";

export const PROVIDER_NAMES: Record<Provider, string> = { google: "Google", facebook: "Facebook" };

export interface UpstreamButton {
  provider: Provider;
  name: string;
  href: string;
}

const PROBLEMS = new Map<unknown, MessageKey>([
  ["provider_cancelled", "social.cancelled"],
  ["step_lost", "social.lost"],
  ["email_taken", "social.emailTaken"],
  ["identity_taken", "refusal.identityTaken"],
  ["account_blocked", "refusal.accountBlocked"],
  ["signup_closed", "error.signUpClosed.text"],
  ["strategy_disabled", "refusal.strategyDisabled"],
  ["fresh_sign_in_needed", "social.silent"],
  ["rate_limited", "social.tooMany"],
]);

export function upstreamButtons(core: Core, ctx: Context, flow: Flow): UpstreamButton[] {
  const more = {
    invite: typedValue(ctx, "invite"),
    hosted: "1",
    prompt: wantsNewSignIn(ctx) ? "login" : undefined,
  };
  return offeredProviders(core, flow.client).map((provider) => ({
    provider,
    name: PROVIDER_NAMES[provider],
    href: flowAddress(ctx, flow, `/auth/${provider}`, more),
  }));
}

/** Why a sign-in that began at one of the buttons has come back to the page. */
export function upstreamProblem({ state: { query } }: Context): Message | undefined {
  const provider = PROVIDERS.find((known) => known === query.get("provider"));
  const key = PROBLEMS.get(query.get("problem")) ?? "social.failed";
  return provider && { key, values: { provider: PROVIDER_NAMES[provider] } };
}

/** Why a visitor who has only just come back from a provider is asked to sign in once more. */
export function silentProblem({ clock }: Core, session: Session | undefined): Message | undefined {
  const isJustBack = session?.isSilent && clock.now() - session.provedAt < MINUTE;
  const provider = isJustBack && PROVIDERS.find((known) => known === session.methods[0]);
  return provider
    ? { key: "social.silent", values: { provider: PROVIDER_NAMES[provider] } }
    : undefined;
}
