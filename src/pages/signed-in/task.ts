import type { Refusal, Success } from "../../core/outcome.ts";
import { isStale } from "../../core/services/permissions/freshness.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { redirectAsDone } from "../../http/done-notice.ts";
import { renderMessage } from "../../http/message-page.ts";
import { refuseRequest } from "../../http/refusals.ts";
import type { PageData } from "../../http/render.ts";
import type { MessageKey, PageName } from "../../ui/messages.ts";
import { hasValidCsrfToken } from "../../web/csrf.ts";
import { type FormPage, showFormPage, submitForm } from "../forms/form.ts";
import { type Draft, pathWithDraft, readDraft, typedInto } from "./draft.ts";
import {
  type Access,
  findCaller,
  goToSignIn,
  type Page,
  type SignedInRequest,
  showNotFound,
} from "./guards.ts";
import { shellAround } from "./shell.ts";
import { isAbout, type Merged, mergeEdits, stampOf } from "./stamp.ts";

/** One change, on a page of its own: a GET asks, and only the POST of that page's form acts. */
export interface Task extends Access {
  path: string;
  /** Whether it takes a sign-in of the last ten minutes. */
  isSensitive?: boolean | "if strict";
  /** The page to show if `open` finds nothing. */
  gone?: PageName<"error">;
  /** Undefined if there is nothing of the kind to change. */
  open(request: SignedInRequest): Promise<TaskForm | undefined> | TaskForm | undefined;
}

export interface TaskForm
  extends Omit<FormPage, "address" | "client" | "alternative" | "stamp" | "shell"> {
  /** Where cancelling leads, and by default success. */
  back: string;
  /** What the form would replace. If that has changed, as after a reload, it asks again. */
  replaces?: string | null | undefined;
  /** What a field opens with, where that is no stored value that the form edits. */
  suggested?: FormPage["typed"];
  /** Says why the form would change nothing, and is then shown in its place. */
  needless?: MessageKey | false;
  submit(): Promise<TaskOutcome>;
}

/** `next` is a path to go on to. `show` answers the request itself, with what is shown only once. */
export type TaskOutcome =
  Success<{ next?: string; show?(shell?: PageData): Promise<void> }> | Refusal;

export function taskPage(task: Task, home: string): Page {
  const page: Page = async (request) => {
    const { core, ctx, caller } = request;
    const form = await task.open(request);
    if (!form) {
      return showNotFound(ctx, home, task.gone);
    }
    // Another tab may have signed in to another account since the page was shown.
    const subject = `${caller.account.uuid} ${form.replaces}`;
    const stamp = stampOf(subject, form);
    const isSent = ctx.method === "POST";
    const given = isSent ? sentDraft(ctx, form) : await readDraft(request);
    const isOutdated = !isAbout(given?.stamp ?? stamp, subject);
    const isSensitive =
      task.isSensitive === "if strict" ? core.settings.isStrict : task.isSensitive;
    if (isSensitive && isStale(core, caller)) {
      const isWorthKeeping = given && isSent && hasValidCsrfToken(ctx) && !isOutdated;
      return goToSignIn(ctx, isWorthKeeping ? await pathWithDraft(request, given) : undefined);
    }
    if (form.needless && (!isSent || hasValidCsrfToken(ctx))) {
      return showNeedless(ctx, form.needless, form);
    }
    const merged =
      given?.typed && !isOutdated ? mergeEdits(given.stamp ?? stamp, form, given.typed) : undefined;
    const conflict = conflictOf(merged);
    const submit = async (): Promise<TaskOutcome> =>
      isOutdated ? refuseRequest("form_outdated") : (conflict ?? form.submit());
    const outcome = isSent ? await submitForm(ctx, submit) : conflict;
    if (outcome?.ok) {
      return outcome.show
        ? outcome.show(shellAround(request))
        : redirectAsDone(ctx, outcome.next ?? form.back, form.name);
    }
    if (outcome?.reason === "changed_meanwhile") {
      // It changed during this very request, so the form is compared with it once more.
      const current = await findCaller(core, ctx);
      return current ? page({ ...request, caller: current }) : goToSignIn(ctx);
    }
    if (outcome?.reason === "token_ended" || outcome?.reason === "fresh_sign_in_needed") {
      return goToSignIn(ctx);
    }
    const formPage: FormPage = {
      ...form,
      ...(given &&
        !isSent && { problem: { key: given.typed ? "refusal.notSavedYet" : "refusal.draftLost" } }),
      typed: { ...form.suggested, ...form.typed, ...merged?.typed },
      stamp,
      address: pathAt(ctx, ctx.path + ctx.search),
      alternative: { label: "action.cancel", href: pathAt(ctx, form.back) },
      client: undefined,
      shell: shellAround(request),
    };
    return showFormPage(core, ctx, formPage, outcome);
  };
  return page;
}

function showNeedless(ctx: Context, why: MessageKey, { values, back }: TaskForm): Promise<void> {
  // A GET is told how things are now, whatever this browser has done here before.
  ctx.state.result = ctx.method === "POST" ? "obsolete" : undefined;
  const action = { label: "action.back", href: pathAt(ctx, back) } as const;
  return renderMessage(ctx, { key: "notice.needless", advice: why, values, action });
}

function sentDraft(ctx: Context, { fields }: TaskForm): Draft {
  const stamp = ctx.state.body.fields.get("foyer_stamp");
  return {
    typed: ctx.state.body.fault ? undefined : typedInto(ctx, fields),
    stamp: stamp === undefined ? undefined : String(stamp),
  };
}

function conflictOf(merged: Merged | undefined): Refusal | undefined {
  return merged && Object.keys(merged.changes).length > 0
    ? refuseRequest("fields_changed", { changes: merged.changes })
    : undefined;
}
