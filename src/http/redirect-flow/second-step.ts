import type { TotpRequired } from "../../core/second-factor/second-factor.ts";
import type { Language } from "../../core/visitors/language.ts";
import { pathAt } from "../addresses.ts";
import type { Context } from "../context.ts";
import { LINK_PATHS } from "../link-paths.ts";
import { chosenLanguage } from "../negotiation.ts";
import type { Flow } from "./flow.ts";

type OpenStep = TotpRequired & { stepKey: string };

/** Whether this is no refusal to a browser, but a sign-in that goes on at the hosted page. */
export function isOpenStep(refusal: { reason: string }): refusal is OpenStep {
  return "stepKey" in refusal;
}

export function goToSecondStep(
  ctx: Context,
  { client }: Flow,
  { stepKey: key }: OpenStep,
  lang: Language | undefined = chosenLanguage(ctx),
): void {
  ctx.redirect(pathAt(ctx, LINK_PATHS.secondStep, { clientID: client.clientID, lang, key }));
}
