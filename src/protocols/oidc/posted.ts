import { readBody } from "../../http/body.ts";
import type { Context } from "../../http/context.ts";

/** Proxies commonly take a request line of 8 KiB. */
export const MAX_QUERY_LENGTH = 8000;

/** A posted form as a query, or the status to refuse it with. A repeated field stays repeated. */
export async function postedQuery(ctx: Context): Promise<string | 400 | 413> {
  const { format, fields, fault } = await readBody(ctx);
  if (fault === "too_large") {
    return 413;
  }
  if (fault !== "empty" && (fault || format !== "form")) {
    return 400;
  }
  const query = new URLSearchParams();
  for (const [name, values] of fields) {
    for (const value of [values].flat()) {
      if (typeof value !== "string") {
        return 400;
      }
      query.append(name, value);
    }
  }
  const encoded = query.toString();
  return encoded.length > MAX_QUERY_LENGTH ? 413 : encoded;
}
