import type * as z from "zod";
import type { Refusal, Success } from "../../core/outcome.ts";
import { isStale } from "../../core/services/tokens/browser-sessions.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { redirectAsDone } from "../../http/done-notice.ts";
import { readBodyFields } from "../../http/input/fields.ts";
import { type BadBody, type BadField, refuseRequest } from "../../http/refusals.ts";
import { hashSecret } from "../../platform/secrets.ts";
import { hasValidCsrfToken } from "../forms/csrf.ts";
import { type FormPage, showFormPage, submitForm } from "../forms/form.ts";
import { pathWithDraft, readDraft, typedInto } from "./draft.ts";
import { goToSignIn, type Page, type SignedInRequest, showNotFound } from "./guards.ts";

/** One change, on a page of its own: a GET asks, and only the POST of that page's form acts. */
export interface Task {
  path: string;
  /** Whether it takes a sign-in of the last ten minutes. */
  isSensitive?: boolean;
  /** Undefined if there is nothing of the kind to change. */
  open(request: SignedInRequest): Promise<TaskForm | undefined> | TaskForm | undefined;
}

export interface TaskForm extends Omit<FormPage, "address" | "client" | "alternative" | "stamp"> {
  /** Where cancelling leads, and by default success. */
  back: string;
  /** What the form would replace. If that has changed, as after a reload, it asks again. */
  replaces?: string | null | undefined;
  submit(): Promise<TaskOutcome>;
}

/** `next` is a path to go on to. `show` answers the request itself, with what is shown only once. */
export type TaskOutcome = Success<{ next?: string; show?(): Promise<void> }> | Refusal;

export function taskPage(task: Task, home: string): Page {
  return async (request) => {
    const { core, ctx, caller } = request;
    const form = await task.open(request);
    if (!form) {
      return showNotFound(ctx, home);
    }
    // Another tab may have signed in to another account since the page was shown.
    const stamp = hashSecret(`${caller.account.uuid} ${form.replaces}`);
    const isOutdated = (ctx.state.body.fields.get("foyer_stamp") ?? stamp) !== stamp;
    const isSent = ctx.method === "POST";
    if (task.isSensitive && isStale(core, caller)) {
      const isWorthKeeping = isSent && hasValidCsrfToken(ctx) && !isOutdated;
      return goToSignIn(
        ctx,
        isWorthKeeping ? await pathWithDraft(request, form.fields) : undefined,
      );
    }

    const submit = async (): Promise<TaskOutcome> =>
      isOutdated ? refuseRequest("form_outdated") : form.submit();
    const outcome = isSent ? await submitForm(ctx, submit) : undefined;
    if (outcome?.ok) {
      return outcome.show
        ? outcome.show()
        : redirectAsDone(ctx, outcome.next ?? form.back, form.name);
    }
    if (outcome?.reason === "token_ended") {
      return goToSignIn(ctx);
    }

    const draft = isSent ? undefined : await readDraft(request);
    const formPage: FormPage = {
      ...form,
      ...(draft && { problem: { key: "refusal.notSavedYet" } }),
      typed: { ...form.typed, ...(isSent && !isOutdated ? typedInto(ctx, form.fields) : draft) },
      stamp,
      address: pathAt(ctx, ctx.path + ctx.search),
      alternative: { label: "action.cancel", href: pathAt(ctx, form.back) },
      client: undefined,
    };
    return showFormPage(core, ctx, formPage, outcome);
  };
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
