import { editValues } from "../../core/features/attributes/edit-values.ts";
import { readAccountValues } from "../../core/features/attributes/read-values.ts";
import type { Account } from "../../core/model/account.ts";
import type { Attribute } from "../../core/model/attribute.ts";
import { editableBy } from "../../core/services/attributes/values.ts";
import { attributesInForm } from "../../http/input/attribute-fields.ts";
import { toField, toTyped } from "../forms/attribute-fields.ts";
import type { SignedInRequest } from "./guards.ts";
import type { TaskForm } from "./task.ts";

/** Undefined if there is nothing that this editor may edit. */
export async function valuesForm(
  { core, ctx, caller }: SignedInRequest,
  account: Account,
  editor: Attribute["editableBy"],
): Promise<Pick<TaskForm, "fields" | "typed" | "replaces" | "submit"> | undefined> {
  const attributes = editableBy(core.attributes, editor);
  if (attributes.length === 0) {
    return undefined;
  }
  const values = await readAccountValues(core, account);
  const isRequired = ({ name, signUp }: Attribute): boolean =>
    editor === "person" && signUp === "required" && name in values;
  return {
    fields: attributes.map((attribute) => toField(ctx, attribute, isRequired(attribute))),
    typed: toTyped(attributes, values),
    // A form's stamp goes by the order of its fields.
    replaces: attributes.map(({ name }) => name).join(),
    submit: () => editValues(core, caller, { uuid: account.uuid, editor }, attributesInForm(ctx)),
  };
}
