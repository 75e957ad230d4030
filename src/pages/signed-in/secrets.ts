import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { type PageData, renderPage } from "../../http/render.ts";
import type { MessageKey, PageName } from "../../ui/messages.ts";
import type { TaskOutcome } from "./task.ts";

/** A success whose page shows what cannot be read again. */
export function showingSecrets(
  ctx: Context,
  name: PageName<"secrets">,
  secrets: string[],
  back: string,
  wording: { done?: MessageKey; later?: MessageKey } = {},
): TaskOutcome {
  const data = { key: `secrets.${name}`, secrets, done: wording.done, back: pathAt(ctx, back) };
  const show = (shell?: PageData): Promise<void> => {
    const action = { label: "action.back", href: data.back } as const;
    ctx.state.afterwards = { advice: wording.later ?? "secrets.gone", action };
    return renderPage(ctx, "secrets", { ...shell, ...data, shell });
  };
  return { ok: true, show };
}
