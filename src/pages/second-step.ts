import { labelOf } from "../core/accounts/account.ts";
import { takeSecondStep } from "../core/sign-in/second-step.ts";
import { readBodyFields } from "../http/input/fields.ts";
import { totpField } from "../http/input/password-extras.ts";
import { redirectWithToken } from "../http/redirect-flow/callback.ts";
import { visitorOf } from "../http/visitor.ts";
import { FIELDS } from "./fields.ts";
import { backToSignIn } from "./flow-page.ts";
import type { LinkPage } from "./link-page.ts";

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
    const visitor = await visitorOf(core, ctx);
    const outcome = input.ok
      ? await takeSecondStep(core, { ...input.fields, key, visitor })
      : input;
    return outcome.ok
      ? client && redirectWithToken(ctx, { client, state }, outcome.token)
      : outcome;
  },
};
