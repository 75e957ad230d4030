import type * as z from "zod";
import type { Core } from "../../core/core.ts";
import type { Client } from "../../core/model/client.ts";
import type { Refusal } from "../../core/outcome.ts";
import type { Context, RequestState } from "../../http/context.ts";
import { reportFault } from "../../http/faults.ts";
import { readBodyFields, text } from "../../http/input/fields.ts";
import { settleLanguage } from "../../http/language.ts";
import { type BadBody, type BadField, refuseRequest } from "../../http/refusals.ts";
import { type Action, type PageData, renderPage } from "../../http/render.ts";
import { noteRefusal } from "../../http/request-log.ts";
import type { MessageKey, MessageValues, PageName } from "../../ui/messages.ts";
import { csrfToken, hasValidCsrfToken, refuseOtherSite } from "../../web/csrf.ts";
import { newFormId } from "../../web/form-identity.ts";
import { FIELDS, type Field, type FieldKind, type Inset } from "./fields.ts";
import { type Message, toFormErrors } from "./form-errors.ts";

/** A page that is one form: a few fields, or only a button. */
export interface FormPage {
  /** Picks `ask.<name>.title`, `.text` and `.submit` from the catalogue. */
  name: PageName<"ask">;
  values?: MessageValues;
  /** A partial to show above the form, with its data. */
  inset?: Inset | undefined;
  /** In the console: a partial to show beside the form, or below it on a narrow screen. */
  aside?: Inset | undefined;
  /** In the console: further buttons that send the form, each with its `name` set to `on`. */
  otherButtons?: { name: string; label: MessageKey }[];
  /** A page in `views/pages` to render in place of the usual one, with the same data. */
  template?: string;
  /** What the navigation around the form needs. Without it, the form stands alone on a card. */
  shell?: PageData | undefined;
  fields?: (FieldKind | Field | false)[];
  /** Shown above the form, unless a refusal is. */
  problem?: Message | undefined;
  /** Comes back with the form. */
  stamp?: string;
  /** Set if sending the form accepts the terms of use, which it then says. */
  termsVersion?: string | undefined;
  isDestructive?: boolean;
  /** Set if the inset has the page's main button. */
  isSecondary?: boolean;
  isWide?: boolean;
  captchaSiteKey?: string | undefined;
  typed?: Record<string, string | string[] | undefined> | undefined;
  /** Of the page, and where its form posts to. */
  address: string;
  alternative?: Action | undefined;
  /** Further ways on, below the alternative. */
  links?: (Action | undefined)[];
  client: Client | undefined;
}

/** Runs what a form asks for, if Foyer served that form to this browser. Faults become refusals. */
export async function submitForm<Outcome>(
  ctx: Context,
  submit: () => Promise<Outcome>,
): Promise<Outcome | Refusal> {
  const { fault } = ctx.state.body;
  if (fault) {
    return refuseRequest("bad_body", { fault });
  }
  if (!hasValidCsrfToken(ctx)) {
    return refuseOtherSite(ctx) ?? refuseRequest("form_expired");
  }
  const outcome = await submit().catch((error: unknown) => reportFault(ctx, error));
  // Some lead on to another page, and are never shown in a form.
  if (isRefusal(outcome)) {
    noteRefusal(ctx, outcome);
  }
  return outcome;
}

function isRefusal(outcome: unknown): outcome is Refusal {
  return Object(outcome).ok === false;
}

/** Shows a page with a form: fresh, or again with the messages for a refusal. */
export async function renderForm(
  core: Core,
  ctx: Context,
  page: string,
  data: PageData,
  refusal?: Refusal,
): Promise<void> {
  const isFault = refusal?.category === "unavailable" || refusal?.category === "internal";
  ctx.status = isFault ? 500 : 200;
  await settleLanguage(ctx);
  const errors = refusal && (await toFormErrors(core, ctx, refusal));
  ctx.status = errors?.status ?? 200;
  ctx.state.refusal = refusal?.reason ?? ctx.state.refusal;
  ctx.state.result ??= refusal && resultOf(refusal);
  return renderPage(ctx, page, {
    FIELDS,
    ...data,
    errors: errors?.messages ?? {},
    csrf: csrfToken(ctx),
    formId: newFormId(core),
    minLength: core.settings.passwordPolicy.minLength,
  });
}

function resultOf({ reason, category }: Refusal): RequestState["result"] {
  if (reason === "form_outdated" || category === "not_found") {
    return "obsolete";
  }
  // After `fields_changed`, what an earlier form saved is no longer there.
  return category === "conflict" && reason !== "fields_changed" ? "conflict" : undefined;
}

export function showFormPage(
  core: Core,
  ctx: Context,
  formPage: FormPage,
  refusal?: Refusal,
): Promise<void> {
  const { shell, fields, address } = formPage;
  const data = { ...shell, ...formPage, fields: toFields(fields), action: address };
  return renderForm(core, ctx, formPage.template ?? (shell ? "task" : "question"), data, refusal);
}

export function toFields(given: FormPage["fields"] = []): Field[] {
  return given
    .flatMap<Field>((field) => (typeof field === "string" ? FIELDS[field] : field || []))
    .map((field) => (field.lockedBy ? { ...field, isReadOnly: true } : field));
}

/** What to fill a field with: what was typed into it, else what the link gave. Not for secrets. */
export function typedValue({ state }: Context, field: string): string | undefined {
  const value = state.body.fields.get(field) ?? state.query.get(field.toLowerCase());
  // A failed parse builds an error, and most fields are absent.
  return (value !== undefined && text.safeParse(value).data) || undefined;
}

/** Reads a form's fields, and hands them to an operation. */
export async function withFields<Schema extends z.ZodObject, Outcome>(
  ctx: Context,
  schema: Schema,
  act: (fields: z.output<Schema>) => Promise<Outcome>,
): Promise<Outcome | BadField | BadBody> {
  const input = readBodyFields(ctx, schema);
  return input.ok ? act(input.fields) : input;
}
