import type { Core } from "../../core/core.ts";
import { parseEmailAddress } from "../../core/model/email-address.ts";
import type { Context } from "../../http/context.ts";
import { text } from "../../http/input/fields.ts";
import type { QueryParameters } from "../../http/query-string.ts";

// An address that goes along to the next form. It is sealed, as proxies log what is in a URL.

export async function carryAddress(
  { vault }: Core,
  typed: string | undefined,
  name = "typed",
): Promise<QueryParameters> {
  const email = parseEmailAddress(typed ?? "");
  return { [name]: email && (await vault.seal("address", email.text)) };
}

export async function carriedAddress(
  { vault }: Core,
  ctx: Context,
  name = "typed",
): Promise<string | undefined> {
  const sealed = text.safeParse(ctx.state.query.get(name)).data;
  return sealed ? vault.open("address", sealed) : undefined;
}
