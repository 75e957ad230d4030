import { FIELDS } from "../forms/fields.ts";
import type { FormPage } from "../forms/form.ts";

export const mfaStepForm: Pick<FormPage, "name" | "fields"> = {
  name: "secondStep",
  fields: [{ ...FIELDS.totpCode, hint: "field.codeHint" }],
};
