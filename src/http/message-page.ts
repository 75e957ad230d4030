import { type Client, homeOf } from "../core/model/client.ts";
import type { MessageKey } from "../ui/messages.ts";
import { pathAt } from "./addresses.ts";
import type { Context } from "./context.ts";
import { type Action, type PageData, renderPage } from "./render.ts";

/** A page that only tells something. It always leads on: to the app, or else to the account. */
export function renderMessage(
  ctx: Context,
  data: PageData & { key: string; action?: Action | undefined; alternative?: Action | undefined },
): Promise<void> {
  const wayOn = backToApp(data.client, "action.backToApp") ?? toAccountPage(ctx);
  const alternative = data.alternative ?? (data.action ? undefined : wayOn);
  ctx.state.client = data.client;
  return renderPage(ctx, "message", { ...data, alternative });
}

export function backToApp(
  client: Client | undefined,
  label: MessageKey = "action.continueToApp",
): Action | undefined {
  const href = client && homeOf(client);
  return href ? { label, href } : undefined;
}

export function toAccountPage(ctx: Context): Action {
  return { label: "account.open", href: pathAt(ctx, "/account") };
}
