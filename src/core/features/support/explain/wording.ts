import { labelOf } from "../../../../platform/settings/provider-settings.ts";
import type { Core } from "../../../core.ts";
import { isVerified } from "../../../model/account.ts";
import type { Client } from "../../../model/client.ts";
import type { ProvedAttempt } from "../../../model/sign-in-attempt.ts";
import { type FirstMethod, hasSecondFactor } from "../../../model/sign-in-method.ts";
import type { Refusal } from "../../../outcome.ts";
import type { ExplainedStep, Verdict } from "./explanation.ts";

// Only words: every verdict comes from the sign-in's own code. A step or a reason that has no words
// here is still shown, under its name and with the sentence that programs get.

export interface Scene extends Pick<ProvedAttempt, "account" | "proof" | "channel"> {
  core: Core;
  /** As it is registered. */
  client: Client;
}

const METHODS: Partial<Record<string, string>> = {
  password: "a password",
  passkey: "a passkey",
  code: "a mailed code",
};

/** To follow "with". */
export function methodInWords({ settings }: Core, method: FirstMethod): string {
  return METHODS[method] ?? labelOf(settings.providers, method);
}

const usedMethod = ({ core, proof }: Scene): string => methodInWords(core, proof.methods[0]);

const anyOf = (names: string[]): string =>
  new Intl.ListFormat("en", { type: "disjunction" }).format(names);

/** Each step's title, and what to say if it passes. */
const STEPS: Partial<Record<string, [title: string, passed?: (scene: Scene) => string]>> = {
  method: [
    "Sign-in method",
    (scene) =>
      `They sign in with ${usedMethod(scene)}${scene.channel === "hosted" ? "" : ", through the JSON API, as the client does not use the hosted pages"}.`,
  ],
  "lock-out": ["Lockout", () => "The account is not locked out."],
  "client-access": [
    "Allowed sign-in methods",
    (scene) => `${scene.client.name} allows signing in with ${usedMethod(scene)}.`,
  ],
  "account-state": ["Account state", () => "The account is not blocked."],
  "email-verification": [
    "Email address",
    ({ account }) => {
      if (account.email === null) {
        return "The account has no email address to verify.";
      }
      return isVerified(account)
        ? "The email address is verified."
        : "The email address is not verified, but this sign-in does not require it.";
    },
  ],
  mfa: [
    "Second factor",
    ({ proof }) =>
      hasSecondFactor(proof.methods)
        ? "A passkey that asks for a PIN or a fingerprint counts as two factors."
        : "The account has no authenticator app, so they are not asked for a code.",
  ],
  "password-change": ["New password", () => "They do not have to choose a new password."],
  terms: ["Terms of use", () => "There are no terms left to accept."],
  attributes: ["Custom attributes", () => "They are not asked for further details."],
  "passkey-offer": ["Passkey offer", () => "If they are offered a passkey, they can decline it."],
  groups: [
    "Allowed groups",
    ({ client: { name, allowedGroups } }) =>
      allowedGroups.length > 0
        ? `${name} allows members of ${anyOf(allowedGroups)}, and they are a member.`
        : `${name} is not limited to any group.`,
  ],
  "client-factor": [
    "Second factor for the client",
    ({ client }) =>
      client.requireSecondFactor
        ? `${client.name} requires a second factor, and this sign-in has one.`
        : `${client.name} does not require a second factor.`,
  ],
  consent: [
    "Consent",
    ({ client }) =>
      `They have given ${client.name} their consent, and are asked again only if it requests more access.`,
  ],
  api: ["API", ({ client }) => `The API ${client.name} allows this account.`],
  "client-secret": ["Client secret"],
  "admin-factor": ["The console and the admin API"],
};

const REASONS: Partial<Record<string, (scene: Scene) => [text: string, remedy?: string]>> = {
  strategy_disabled: (scene) => [
    `${scene.client.name} has turned off signing in with ${usedMethod(scene)}.`,
    `Remove ${scene.proof.methods[0]} from the client’s disableStrategies, or have them use another method.`,
  ],
  account_blocked: ({ account }) =>
    account.state === "deleted"
      ? ["The account is deleted, or was merged into another.", "They need another account."]
      : ["The account is blocked.", "Unblock it."],
  email_not_verified: ({ account }) => [
    `${account.email} is not verified, and verification is required.`,
    "Ask them to open the link that was mailed to them. If no mail arrives, correct the email address or mark it as verified.",
  ],
  totp_required: () => [
    "They are asked for a code from their authenticator app or a backup code, unless their browser is trusted.",
    "If they have lost both, remove the second factor.",
  ],
  password_change_required: () => [
    "They are asked to replace the temporary password that a command generated.",
  ],
  terms_required: ({ core }) => [
    `They are asked to accept version ${core.settings.termsVersion} of the terms of use.`,
  ],
  attributes_required: () => [
    "They are asked for the attributes that they could not enter at sign-up.",
  ],
  not_in_group: ({ client: { name, allowedGroups } }) => [
    `${name} allows only members of ${anyOf(allowedGroups)}, and they are not one.`,
    `Add them to ${anyOf(allowedGroups)}.`,
  ],
  second_factor_needed: (scene) => [
    `${scene.client.name} requires a second factor, so signing in with ${usedMethod(scene)} alone is not enough.`,
    "Ask them to set up an authenticator app or a passkey on their account page, and sign in with it.",
  ],
  client_secret_needed: ({ client }) => [
    `In strict mode, ${client.name} has to send its secret with the sign-in.`,
    "Have its backend send the client’s ID and secret with HTTP Basic authentication.",
  ],
  admin_factor_needed: () => [
    "They can sign in, but cannot use their role, because it requires a second factor.",
    "Ask them to set up an authenticator app or a passkey on their account page, and sign in with it.",
  ],
  consent_needed: ({ client }) => [
    `They are asked to consent to the access that ${client.name} requests.`,
  ],
};

function titleOf(name: string): string {
  return STEPS[name]?.[0] ?? name;
}

/** `verdict` is what a refusal means at this step. */
export function toStep(
  name: string,
  scene: Scene,
  refusal?: Pick<Refusal, "reason" | "message"> & { remedy?: string },
  verdict: Verdict = "stop",
): ExplainedStep {
  const title = titleOf(name);
  if (!refusal) {
    const text = STEPS[name]?.[1]?.(scene) ?? "Nothing stands in the way.";
    return { name, title, verdict: "pass", reason: null, text, remedy: null };
  }
  const { reason, message } = refusal;
  const [text, remedy = null] = REASONS[reason]?.(scene) ?? [`${message}.`, refusal.remedy];
  return { name, title, verdict, reason, text, remedy };
}
