import type { Refusal, Success } from "../../core/outcome.ts";
import type { Context } from "../../http/context.ts";
import { toLongJson } from "../../platform/long-json.ts";
import type { TaskOutcome } from "./task.ts";

/** Answers a task with a person's data, as a file to save. */
export function asDataFile(
  ctx: Context,
  name: string,
  gathered: Success<{ data: object }> | Refusal,
): TaskOutcome {
  if (!gathered.ok) {
    return gathered;
  }
  const show = async (): Promise<void> => {
    ctx.attachment(name);
    ctx.body = await toLongJson(gathered.data, "  ", "\n");
  };
  return { ok: true, show };
}
