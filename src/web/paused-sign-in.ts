import type { Language } from "../core/model/language.ts";
import type { TotpRequired } from "../core/steps/mfa/step.ts";
import { pathAt } from "../http/addresses.ts";
import type { Context } from "../http/context.ts";
import { chosenLanguage } from "../http/negotiation.ts";
import type { Flow } from "./flow.ts";
import { LINK_PATHS } from "./link-paths.ts";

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
