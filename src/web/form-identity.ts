import type { Core } from "../core/core.ts";
import type { BrowserForm } from "../core/features/form-answers/form-answers.ts";
import type { Context } from "../http/context.ts";
import { text } from "../http/input/fields.ts";
import { hashSecret, randomSecret } from "../platform/secrets.ts";
import { browserSecretOf } from "./csrf.ts";

// What tells one form from another, one copy of it from the next, and what was typed into it.

/** Names the answer that a GET is to show. */
export const ANSWER_PARAMETER = "foyer_answer";

/** They may differ between a page and where its form posts to. */
const IGNORED = [ANSWER_PARAMETER, "lang", "draft"];

/** What differs between two copies of one form. */
const PER_PAGE = ["foyer_csrf", "foyer_form", "xsrf", "g-recaptcha-response"];

const formId = text.max(40);

export function formOf(ctx: Context): BrowserForm | undefined {
  const browserSecret = browserSecretOf(ctx);
  if (!browserSecret) {
    return undefined;
  }
  // A link's key says it all, whichever client its mail has named.
  const counts = (name: string): boolean =>
    ctx.state.query.has("key") ? name === "key" : !IGNORED.includes(name);
  const query = [...ctx.state.query]
    .filter(([name]) => counts(name))
    .sort(([one], [other]) => (one < other ? -1 : 1));
  return { browserSecret, address: JSON.stringify([ctx.path, query]) };
}

/** It may cover a password, so it is only ever stored inside the encrypted answer. */
export function fingerprintOf({ state: { body } }: Context): string {
  const typed = [...body.fields].filter(([name]) => !PER_PAGE.includes(name));
  return hashSecret(JSON.stringify(typed));
}

/** For the hidden field that tells one copy of a form from another, and says when it was shown. */
export function newFormId({ clock }: Core): string {
  return `${clock.now()}.${randomSecret().slice(0, 12)}`;
}

export function formIdIn({ state: { body } }: Context): string | undefined {
  return formId.safeParse(body.fields.get("foyer_form")).data;
}

/** Whether the form that is being sent was open already when that answer was given. */
export function wasShownBefore(ctx: Context, { at }: { at: number }): boolean {
  return Number.parseInt(formIdIn(ctx) ?? "", 10) <= at;
}
