import type { Context } from "../../http/context.ts";
import { withQuery } from "../../http/query-string.ts";
import { MAX_RETURN_LENGTH } from "../../web/flow.ts";
import { type Question, toFields, typedValue } from "../forms/form.ts";
import type { Visit } from "./guards.ts";

// What was typed into a form goes along through a fresh sign-in. It is sealed, so that no link can
// fill in a form for someone else.

type Typed = Question["typed"];

/** All but passwords. */
export function typedInto({ state: { body } }: Context, fields: Question["fields"]): Typed {
  const kept = toFields(fields).filter(({ type }) => type !== "password" && !body.fault);
  const entries = kept.map(({ name, type }) => {
    const values = [body.fields.get(name)].flat().filter((value) => typeof value === "string");
    return [name, type === "checkboxes" ? values : values[0]];
  });
  return Object.fromEntries(entries);
}

export async function pathWithDraft(visit: Visit, fields: Question["fields"]): Promise<string> {
  const { core, ctx } = visit;
  const seal = async (typed: Typed): Promise<string> => {
    const draft = await core.vault.seal("draft", JSON.stringify({ owner: ownerOf(visit), typed }));
    return withQuery(ctx.path + ctx.search, { draft });
  };
  const path = await seal(typedInto(ctx, fields));
  return path.length <= MAX_RETURN_LENGTH ? path : seal({});
}

export async function readDraft(visit: Visit): Promise<Typed> {
  const sealed = typedValue(visit.ctx, "draft");
  const json = sealed && (await visit.core.vault.open("draft", sealed));
  const draft = json ? JSON.parse(json) : undefined;
  return draft?.owner === ownerOf(visit) ? draft.typed : undefined;
}

function ownerOf({ ctx, caller }: Visit): string {
  return `${caller.account.uuid} ${ctx.path}`;
}
