import { isPaused } from "../../core/flows/sign-in/pause-sign-in.ts";
import type { SignedIn } from "../../core/flows/sign-in/sign-in.ts";
import type { Refusal } from "../../core/outcome.ts";
import { addTrustKey } from "../../http/browser-cookies.ts";
import type { Context } from "../../http/context.ts";
import { languageOf } from "../../http/language.ts";
import { randomSecret } from "../../platform/secrets.ts";
import { durationInWords } from "../../ui/durations.ts";
import type { StepForm } from "../authenticator-pages.ts";
import type { Field } from "../forms/fields.ts";
import { FIELDS } from "../forms/fields.ts";

const TRUST: Field = {
  name: "trustBrowser",
  label: "field.trustBrowser",
  type: "checkbox",
  isOptional: true,
};

export const mfaStepForm: StepForm = {
  form: ({ settings }, ctx) => ({
    name: "secondStep",
    fields: [{ ...FIELDS.totpCode, hint: "field.codeHint" }, settings.browserTrust > 0 && TRUST],
    values: { time: durationInWords(settings.browserTrust, languageOf(ctx), "day") },
    typed: { trustBrowser: wantsTrust(ctx) ? "on" : undefined },
  }),

  async submit({ settings }, ctx, resume): Promise<SignedIn | Refusal> {
    const trustKey = settings.browserTrust > 0 && wantsTrust(ctx) ? randomSecret() : undefined;
    const outcome = await resume({ trustKey });
    if (trustKey && (outcome.ok || isPaused(outcome))) {
      addTrustKey(ctx, trustKey, settings.browserTrust);
    }
    return outcome;
  },
};

/** Only from the form, so that no link can tick the box. */
function wantsTrust(ctx: Context): boolean {
  return Boolean(ctx.state.body.fields.get(TRUST.name));
}
