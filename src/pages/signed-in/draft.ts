import type { Context } from "../../http/context.ts";
import { withQuery } from "../../http/query-string.ts";
import { MAX_RETURN_LENGTH } from "../../web/flow.ts";
import { type FormPage, toFields, typedValue } from "../forms/form.ts";
import type { SignedInRequest } from "./guards.ts";

// What was typed into a form goes along through a fresh sign-in. It is sealed, so that no link can
// fill in a form for someone else.

type Typed = FormPage["typed"];

/** All but passwords. */
export function typedInto({ state: { body } }: Context, fields: FormPage["fields"]): Typed {
  const kept = toFields(fields).filter(({ type }) => type !== "password" && !body.fault);
  const entries = kept.map(({ name, type }) => {
    const values = [body.fields.get(name)].flat().filter((value) => typeof value === "string");
    return [name, type === "checkboxes" ? values : values[0]];
  });
  return Object.fromEntries(entries);
}

export async function pathWithDraft(
  request: SignedInRequest,
  fields: FormPage["fields"],
): Promise<string> {
  const { core, ctx } = request;
  const seal = async (typed: Typed): Promise<string> => {
    const draft = await core.vault.seal(
      "draft",
      JSON.stringify({ owner: ownerOf(request), typed }),
    );
    return withQuery(ctx.path + ctx.search, { draft });
  };
  const path = await seal(typedInto(ctx, fields));
  return path.length <= MAX_RETURN_LENGTH ? path : seal({});
}

export async function readDraft(request: SignedInRequest): Promise<Typed> {
  const sealed = typedValue(request.ctx, "draft");
  const json = sealed && (await request.core.vault.open("draft", sealed));
  const draft = json ? JSON.parse(json) : undefined;
  return draft?.owner === ownerOf(request) ? draft.typed : undefined;
}

function ownerOf({ ctx, caller }: SignedInRequest): string {
  return `${caller.account.uuid} ${ctx.path}`;
}
