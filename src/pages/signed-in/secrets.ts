import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { renderPage } from "../../http/render.ts";
import type { MessageKey, PageName } from "../../ui/messages.ts";
import type { TaskOutcome } from "./task.ts";

/** A success whose page shows what cannot be read again. */
export function showingSecrets(
  ctx: Context,
  name: PageName<"secrets">,
  secrets: string[],
  back: string,
  done?: MessageKey,
): TaskOutcome {
  const data = { key: `secrets.${name}`, secrets, done, back: pathAt(ctx, back) };
  return { ok: true, show: () => renderPage(ctx, "secrets", data) };
}
