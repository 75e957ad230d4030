import * as z from "zod";
import {
  countHolders,
  createAttribute,
  editAttribute,
  listAttributes,
  readClaims,
  removeAttribute,
} from "../../core/features/attributes/manage-attributes.ts";
import type { Attribute } from "../../core/model/attribute.ts";
import { text } from "../../http/input/fields.ts";
import type { Field } from "../forms/fields.ts";
import { withFields } from "../forms/form.ts";
import { valuesForm } from "../signed-in/attribute-form.ts";
import type { Page, SignedInRequest } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";
import { lines } from "./form-values.ts";
import { onAccount } from "./on-account.ts";

export const ATTRIBUTES_PATH = "/admin/settings/attributes";

const WORDS = {
  type: { text: "Text", number: "Number", boolean: "Yes or no", date: "Date", choice: "Choice" },
  editableBy: { administrators: "Only administrators", person: "The person, and administrators" },
  signUp: { no: "Does not ask", optional: "Asks, as optional", required: "Asks, as required" },
} satisfies { [Key in "type" | "editableBy" | "signUp"]: Record<Attribute[Key], string> };

const select = (name: keyof typeof WORDS): Field => ({
  name,
  label: `attribute.${name}`,
  hint: `attribute.${name}.hint`,
  type: "select",
  options: Object.entries(WORDS[name]).map(([value, label]) => ({ value, label })),
});

const NAME: Field = { name: "name", label: "attribute.name", hint: "attribute.name.hint" };

const FIELDS: Field[] = [
  {
    name: "label",
    label: "attribute.label",
    hint: "attribute.label.hint",
    isProse: true,
    isOptional: true,
  },
  {
    name: "hint",
    label: "attribute.hint",
    hint: "attribute.hint.hint",
    isProse: true,
    isOptional: true,
  },
  select("type"),
  {
    name: "choices",
    label: "attribute.choices",
    hint: "attribute.choices.hint",
    type: "lines",
    isProse: true,
    isOptional: true,
  },
  select("editableBy"),
  select("signUp"),
];

/** Core checks them. */
const editFields = z.object({
  label: text.default(""),
  hint: text.default(""),
  type: text.optional(),
  choices: lines,
  editableBy: text.optional(),
  signUp: text.optional(),
});

const newFields = editFields.extend({ name: text });

async function allAttributes({ core, caller }: SignedInRequest): Promise<Attribute[]> {
  const listed = await listAttributes(core, caller);
  return listed.ok ? listed.attributes : [];
}

export const attributesPage: Page = async (request) => {
  const clientsClaiming = await readClaims(request.core);
  const attributes = (await allAttributes(request)).map((attribute) => ({
    ...attribute,
    clients: clientsClaiming(attribute),
  }));
  return renderSignedInPage(request, "console/attributes", { attributes, WORDS });
};

// All are sensitive, as apps may decide by an attribute.

const create: Task = {
  path: `${ATTRIBUTES_PATH}/new`,
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "createAttribute",
    fields: [NAME, ...FIELDS],
    back: ATTRIBUTES_PATH,
    submit: () => withFields(ctx, newFields, (fields) => createAttribute(core, caller, fields)),
  }),
};

function onAttribute(
  name: string,
  form: (request: SignedInRequest, attribute: Attribute) => Promise<Omit<TaskForm, "back">>,
): Task {
  return {
    path: `${ATTRIBUTES_PATH}/:name/${name}`,
    isSensitive: true,
    async open(request): Promise<TaskForm | undefined> {
      const attribute = (await allAttributes(request)).find(
        (one) => one.name === request.params.name,
      );
      return attribute && { ...(await form(request, attribute)), back: ATTRIBUTES_PATH };
    },
  };
}

const edit = onAttribute("edit", async ({ core, ctx, caller }, { name, ...attribute }) => ({
  name: "editAttribute",
  values: { name },
  fields: FIELDS,
  typed: { ...attribute, hint: attribute.hint ?? "", choices: attribute.choices.join("\n") },
  submit: () => withFields(ctx, editFields, (fields) => editAttribute(core, caller, name, fields)),
}));

const remove = onAttribute("delete", async ({ core, caller }, attribute) => ({
  name: "deleteAttribute",
  values: { name: attribute.name, count: await countHolders(core, attribute) },
  inset: {
    partial: "lock-outs",
    lockOuts: (await readClaims(core))(attribute).map(({ name }) => ({
      sentence: `The tokens for ${name} will no longer include it`,
    })),
  },
  isDestructive: true,
  submit: () => removeAttribute(core, caller, attribute.name),
}));

const editValues = onAccount(
  { name: "attributes", isSensitive: true },
  async (request, account) => {
    const form = await valuesForm(request, account, "administrators");
    return form && { ...form, name: "accountAttributes" };
  },
);

export const attributeTasks: Task[] = [create, edit, remove, editValues];
