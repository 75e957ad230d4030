import type { z } from "zod";
import { isStale } from "../../core/browser-sessions/browser-sessions.ts";
import type { Success } from "../../core/outcome.ts";
import type { Context } from "../../http/context.ts";
import { type BadBody, type BadField, readBodyFields, text } from "../../http/input/fields.ts";
import { withQuery } from "../../http/query-string.ts";
import type { MessageKey } from "../../http/views/messages.ts";
import { type Question, showQuestion, submitForm, toFields } from "../form.ts";
import type { FormRefusal } from "../form-errors.ts";
import { goToSignIn, type Page, pathAt, showNotFound, type Visit } from "./visit.ts";

/** One change, on a page of its own: a GET asks, and only the POST of that page's form acts. */
export interface Task {
  path: string;
  /** Whether it takes a sign-in of the last ten minutes. */
  isSensitive?: boolean;
  /** Undefined if there is nothing of the kind to change. */
  open(visit: Visit): Promise<TaskForm | undefined> | TaskForm | undefined;
}

export interface TaskForm extends Omit<Question, "address" | "client" | "alternative"> {
  /** Where cancelling leads, and by default success. */
  back: string;
  submit(): Promise<TaskOutcome>;
}

/** `next` is a path to go on to. `show` answers the request itself, with what is shown only once. */
export type TaskOutcome = Success<{ next?: string; show?(): Promise<void> }> | FormRefusal;

export function taskPage(task: Task, home: string): Page {
  return async (visit) => {
    const { core, ctx, caller } = visit;
    if (task.isSensitive && isStale(core, caller)) {
      return goToSignIn(ctx);
    }
    const form = await task.open(visit);
    if (!form) {
      return showNotFound(ctx, home);
    }
    const outcome = ctx.method === "POST" ? await submitForm(ctx, form.submit) : undefined;
    if (outcome?.ok) {
      return outcome.show ? outcome.show() : goOn(ctx, outcome.next ?? form.back, form.name);
    }
    if (outcome?.reason === "token_ended") {
      return goToSignIn(ctx);
    }
    const question: Question = {
      ...form,
      typed: outcome ? { ...form.typed, ...typedInto(ctx, form) } : form.typed,
      address: pathAt(ctx, ctx.path + ctx.search),
      alternative: { label: "action.cancel", href: pathAt(ctx, form.back) },
      client: undefined,
    };
    return showQuestion(core, ctx, question, outcome);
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

/** The notice for the task that has just led here. Only a known one can be named. */
export function doneNotice(ctx: Context): MessageKey | undefined {
  const key = `ask.${text.safeParse(ctx.state.query.get("done")).data}.done`;
  return key in ctx.state.site.catalogues.en ? (key as MessageKey) : undefined;
}

function goOn(ctx: Context, path: string, done: string): void {
  ctx.status = 303;
  ctx.redirect(withQuery(pathAt(ctx, path), { done }));
}

function typedInto({ state: { body } }: Context, form: TaskForm): Question["typed"] {
  const kept = toFields(form.fields).filter(({ type }) => type !== "password" && !body.fault);
  const entries = kept.map(({ name, type }) => {
    const values = [body.fields.get(name)].flat().filter((value) => typeof value === "string");
    return [name, type === "checkboxes" ? values : values[0]];
  });
  return Object.fromEntries(entries);
}
