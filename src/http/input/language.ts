import * as z from "zod";
import { LANGUAGES, matchLanguage } from "../../core/model/language.ts";
import type { Context } from "../context.ts";

/** Which ones are offered depends on the theme, so read it through `withOfferedLanguage`. */
export const languageTag = z
  .string()
  .describe(`One of ${LANGUAGES.join(", ")}, or a language that the theme adds`);

/** The same fields, where `language` gives the offered one that it stands for: `fr` for `fr-CA`. */
export function withOfferedLanguage<Schema extends z.ZodObject>(
  ctx: Context,
  schema: Schema,
): Schema {
  const { languages } = ctx.state.site.catalogues;
  const offered = z.preprocess((tag) => matchLanguage([tag], languages) ?? tag, z.enum(languages));
  const language = schema.shape.language instanceof z.ZodOptional ? offered.optional() : offered;
  return schema.extend({ language }) as z.ZodObject as Schema;
}
