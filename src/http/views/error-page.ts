import type { Client } from "../../core/clients/client.ts";
import type { Context } from "../context.ts";
import type { MessageKey, MessageValues } from "./messages.ts";
import { renderPage } from "./render.ts";

type ErrorName<Key> = Key extends `error.${infer Name}.title` ? Name : never;

export interface ErrorPage {
  status: number;
  /** Picks `error.<name>.title` and `error.<name>.text` from the catalogue. */
  name: ErrorName<MessageKey>;
  values?: MessageValues;
  /** A line for the app's developer. */
  detail?: string;
  client?: Client | undefined;
  /** The way on from here. */
  action?: { label: MessageKey; href: string };
}

export async function showErrorPage(ctx: Context, page: ErrorPage): Promise<void> {
  ctx.status = page.status;
  await renderPage(ctx, "error", { ...page });
}
