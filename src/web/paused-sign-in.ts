import type { Paused } from "../core/flows/sign-in/pause-sign-in.ts";
import type { Language } from "../core/model/language.ts";
import { pathAt } from "../http/addresses.ts";
import type { Context } from "../http/context.ts";
import { chosenLanguage } from "../http/negotiation.ts";
import type { Flow } from "./flow.ts";
import { LINK_PATHS } from "./link-paths.ts";

/** Sends the browser to the page of the step at which its sign-in waits. */
export function goToStep(
  ctx: Context,
  { client }: Flow,
  { attemptKey: key }: Paused,
  lang: Language | undefined = chosenLanguage(ctx),
): void {
  ctx.redirect(pathAt(ctx, LINK_PATHS.secondStep, { clientID: client.clientID, lang, key }));
}
