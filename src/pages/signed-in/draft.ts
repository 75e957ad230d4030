import type { Context } from "../../http/context.ts";
import { withQuery } from "../../http/query-string.ts";
import { MAX_RETURN_LENGTH } from "../../web/flow.ts";
import { type FormPage, toFields, typedValue } from "../forms/form.ts";
import type { SignedInRequest } from "./guards.ts";
import type { Typed } from "./stamp.ts";

// What was typed into a form goes along through a fresh sign-in. It is sealed, so that no link can
// fill in a form for someone else.

/** With the stamp of the form that it was typed into. */
export interface Draft {
  typed?: Typed;
  stamp?: string;
}

/** All but passwords, files and what is locked. */
export function typedInto({ state: { body } }: Context, fields: FormPage["fields"]): Typed {
  const kept = toFields(fields).filter(
    ({ type, lockedBy }) => type !== "password" && type !== "file" && !lockedBy,
  );
  const entries = kept.map(({ name, type }) => {
    const values = [body.fields.get(name)].flat().filter((value) => typeof value === "string");
    return [name, type === "checkboxes" ? values : values[0]];
  });
  return Object.fromEntries(entries);
}

export async function pathWithDraft(request: SignedInRequest, whole: Draft): Promise<string> {
  const { core, ctx } = request;
  const seal = async (kept: Draft): Promise<string> => {
    const draft = await core.vault.seal(
      "draft",
      JSON.stringify({ owner: ownerOf(request), ...kept }),
    );
    return withQuery(ctx.path + ctx.search, { draft });
  };
  const path = await seal(whole);
  return path.length <= MAX_RETURN_LENGTH ? path : seal({});
}

export async function readDraft(request: SignedInRequest): Promise<Draft | undefined> {
  const sealed = typedValue(request.ctx, "draft");
  const json = sealed && (await request.core.vault.open("draft", sealed));
  const draft = json ? JSON.parse(json) : undefined;
  return draft?.owner === ownerOf(request) ? draft : undefined;
}

function ownerOf({ ctx, caller }: SignedInRequest): string {
  return `${caller.account.uuid} ${ctx.path}`;
}
