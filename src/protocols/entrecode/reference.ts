import { urlAt } from "../../http/addresses.ts";
import type { Context, Next } from "../../http/context.ts";
import { renderPage } from "../../http/render.ts";
import { PROBLEMS } from "./problems.ts";
import { RELATIONS } from "./relations.ts";

// The pages that a CURIE and a problem's `type` lead to. They are for developers, in English.

export function describeRelation(
  ctx: Context,
  name: string | undefined,
  next: Next,
): Promise<void> {
  const [, relation] = Object.entries(RELATIONS).find(([known]) => known === name) ?? [];
  if (!relation) {
    return next();
  }
  return renderPage(ctx, "reference", {
    heading: `ec:${name}`,
    description: relation.description,
    facts: {
      Methods: relation.methods.join(", "),
      URL: urlAt(ctx, relation.template),
    },
  });
}

export function describeProblem(ctx: Context, code: string | undefined, next: Next): Promise<void> {
  const [, problem] = Object.entries(PROBLEMS).find(([known]) => known === code) ?? [];
  if (!problem) {
    return next();
  }
  return renderPage(ctx, "reference", {
    heading: problem.title,
    description: `${problem.meaning} In a response, the detail field gives the exact cause, and the error field a string for your code to check.`,
    facts: { Code: code, "HTTP status": problem.status },
  });
}
