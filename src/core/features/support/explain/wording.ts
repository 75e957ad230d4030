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
      `They prove who they are with ${usedMethod(scene)}${scene.channel === "hosted" ? "" : ", through the JSON API, as the client sends no browser to Foyer"}.`,
  ],
  "lock-out": ["Wrong guesses", () => "No wait after wrong guesses holds this sign-in up."],
  "client-access": [
    "Methods of the client",
    (scene) => `${scene.client.name} allows signing in with ${usedMethod(scene)}.`,
  ],
  "account-state": ["State of the account", () => "The account is in good standing."],
  "email-verification": [
    "Address",
    ({ account }) => {
      if (account.email === null) {
        return "The account has no address to verify.";
      }
      return isVerified(account)
        ? "The address is verified."
        : "The address is not verified, and this sign-in does not need that.";
    },
  ],
  mfa: [
    "Second factor",
    ({ proof }) =>
      hasSecondFactor(proof.methods)
        ? "A passkey that asks for a PIN or a finger is two factors by itself."
        : "The account has no authenticator app, so no code is asked for.",
  ],
  "password-change": ["New password", () => "No new password is asked for."],
  terms: ["Terms of use", () => "There are no terms left to accept."],
  attributes: ["Custom attributes", () => "No further details are asked for."],
  "passkey-offer": ["Offer of a passkey", () => "An offer can be declined, and stops nobody."],
  groups: [
    "Groups of the client",
    ({ client: { name, allowedGroups } }) =>
      allowedGroups.length > 0
        ? `${name} admits ${anyOf(allowedGroups)}, and they are a member.`
        : `${name} admits everybody.`,
  ],
  "client-factor": [
    "Second factor for the client",
    ({ client }) =>
      client.requireSecondFactor
        ? `${client.name} demands a second factor, and this sign-in has one.`
        : `${client.name} demands nothing more.`,
  ],
  consent: [
    "Consent",
    ({ client }) =>
      `They have given ${client.name} their consent, and are asked again only if it wants more.`,
  ],
  api: ["API", ({ client }) => `The API ${client.name} admits them.`],
  "client-secret": ["Secret of the client"],
  "admin-factor": ["The console and the admin API"],
};

const REASONS: Partial<Record<string, (scene: Scene) => [text: string, remedy?: string]>> = {
  strategy_disabled: (scene) => [
    `${scene.client.name} has turned off signing in with ${usedMethod(scene)}.`,
    `Take ${scene.proof.methods[0]} out of the client’s disableStrategies, or have them use another method.`,
  ],
  account_blocked: ({ account }) =>
    account.state === "deleted"
      ? ["The account is deleted, or was merged into another.", "They need another account."]
      : ["The account is blocked.", "Unblock it."],
  email_not_verified: ({ account }) => [
    `${account.email} is not verified, and has to be.`,
    "They open the link that was mailed to them. If no mail arrives, correct the address or mark it as verified.",
  ],
  totp_required: () => [
    "They are asked for a code from their authenticator app or a backup code, unless their browser is trusted.",
    "If they have lost both, remove the second factor.",
  ],
  password_change_required: () => [
    "They are asked to replace the password that a command made up.",
  ],
  terms_required: ({ core }) => [
    `They are asked to accept version ${core.settings.termsVersion} of the terms of use.`,
  ],
  attributes_required: () => ["They are asked for the details that their sign-up had no form for."],
  not_in_group: ({ client: { name, allowedGroups } }) => [
    `${name} admits only members of ${anyOf(allowedGroups)}, and they are not one.`,
    `Add them to ${anyOf(allowedGroups)}.`,
  ],
  second_factor_needed: (scene) => [
    `${scene.client.name} demands a second factor, and a sign-in with ${usedMethod(scene)} alone has none.`,
    "They set up an authenticator app or a passkey on their account page, and sign in with it.",
  ],
  client_secret_needed: ({ client }) => [
    `In strict mode, ${client.name} has to send its secret with the sign-in.`,
    "Have its backend send the client’s ID and secret by Basic.",
  ],
  admin_factor_needed: () => [
    "They get in, and their role does not count, as it takes a second factor.",
    "They set up an authenticator app or a passkey on their account page, and sign in with it.",
  ],
  consent_needed: ({ client }) => [
    `They are asked for their consent to what ${client.name} wants.`,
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
