import { readOwedAttributes } from "../../core/features/attributes/read-values.ts";
import { attributesAnswer } from "../../http/input/attribute-fields.ts";
import type { StepForm } from "../authenticator-pages.ts";
import { signUpQuestions } from "../forms/attribute-fields.ts";

export const attributesStepForm: StepForm = {
  form: async (core, ctx, { account }) => ({
    name: "attributes",
    ...signUpQuestions(ctx, await readOwedAttributes(core, account)),
  }),
  submit: (_core, ctx, resume) => resume({ attributes: attributesAnswer(ctx) ?? "{}" }),
};
