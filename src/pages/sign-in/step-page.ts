import { takeSecondStep } from "../../core/flows/sign-in/resume-sign-in.ts";
import { labelOf } from "../../core/model/account.ts";
import { readBodyFields } from "../../http/input/fields.ts";
import { totpField } from "../../http/input/password-extras.ts";
import { requestMetaWithBackend } from "../../http/request-meta.ts";
import { redirectWithToken } from "../../web/callback.ts";
import { FIELDS } from "../forms/fields.ts";
import { backToSignIn } from "../forms/flow-page.ts";
import type { LinkPage } from "../forms/link-page.ts";

export const secondStepPage: LinkPage = {
  name: "secondStep",
  purpose: "second-step",
  ask: (_core, ctx, { account, client, state }) => ({
    name: "secondStep",
    values: { account: labelOf(account) },
    fields: [{ ...FIELDS.totpCode, hint: "field.codeHint" }],
    alternative: client && backToSignIn(ctx, { client, state }),
  }),

  act: async (core, ctx, { key, client, state }) => {
    const input = readBodyFields(ctx, totpField);
    const meta = await requestMetaWithBackend(core, ctx);
    const outcome = input.ok ? await takeSecondStep(core, { ...input.fields, key, meta }) : input;
    return outcome.ok
      ? client && redirectWithToken(ctx, { client, state }, outcome.token)
      : outcome;
  },
};
