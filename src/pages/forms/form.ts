import type { Core } from "../../core/core.ts";
import type { Client } from "../../core/model/client.ts";
import type { Refusal } from "../../core/outcome.ts";
import type { Context } from "../../http/context.ts";
import { reportFault } from "../../http/faults.ts";
import { text } from "../../http/input/fields.ts";
import { refuseRequest } from "../../http/refusals.ts";
import { type Action, type PageData, renderPage } from "../../http/render.ts";
import type { MessageValues, PageName } from "../../ui/messages.ts";
import { csrfToken, hasValidCsrfToken, refuseOtherSite } from "./csrf.ts";
import { FIELDS, type Field, type FieldKind } from "./fields.ts";
import { type Message, toFormErrors } from "./form-errors.ts";

/** A page that is one form: a few fields, or only a button. */
export interface FormPage {
  /** Picks `ask.<name>.title`, `.text` and `.submit` from the catalogue. */
  name: PageName<"ask">;
  values?: MessageValues;
  /** A partial to show above the form, with its data. */
  inset?: { partial: string; [name: string]: unknown };
  fields?: (FieldKind | Field | false)[];
  /** Shown above the form, unless a refusal is. */
  problem?: Message | undefined;
  /** Comes back with the form. */
  stamp?: string;
  isDestructive?: boolean;
  isWide?: boolean;
  captchaSiteKey?: string | undefined;
  typed?: Record<string, string | string[] | undefined> | undefined;
  /** Of the page, and where its form posts to. */
  address: string;
  alternative?: Action | undefined;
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
  return submit().catch((error: unknown) => reportFault(ctx, error));
}

/** Shows a page with a form: fresh, or again with the messages for a refusal. */
export function renderForm(
  core: Core,
  ctx: Context,
  page: string,
  data: PageData,
  refusal?: Refusal,
): Promise<void> {
  const errors = refusal && toFormErrors(ctx, refusal, core.clock.now());
  ctx.status = errors?.status ?? 200;
  return renderPage(ctx, page, {
    ...data,
    FIELDS,
    errors: errors?.messages ?? {},
    csrf: csrfToken(ctx),
    minLength: core.settings.passwordPolicy.minLength,
  });
}

export function showFormPage(
  core: Core,
  ctx: Context,
  formPage: FormPage,
  refusal?: Refusal,
): Promise<void> {
  const data = { ...formPage, fields: toFields(formPage.fields), action: formPage.address };
  return renderForm(core, ctx, "question", data, refusal);
}

export function toFields(given: FormPage["fields"] = []): Field[] {
  return given.flatMap((field) => (typeof field === "string" ? FIELDS[field] : field || []));
}

/** What to fill a field with: what was typed into it, else what the link gave. Not for secrets. */
export function typedValue({ state }: Context, field: string): string | undefined {
  const value = state.body.fields.get(field) ?? state.query.get(field.toLowerCase());
  return text.safeParse(value).data || undefined;
}
