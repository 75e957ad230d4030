import type { Core } from "../../core/core.ts";
import { isPaused } from "../../core/flows/sign-in/pause-sign-in.ts";
import {
  isAnsweredInOtherTab,
  type PausedSignIn,
  readPausedSignIn,
  resumeSignIn,
} from "../../core/flows/sign-in/resume-sign-in.ts";
import { labelOf } from "../../core/model/account.ts";
import type { Refusal } from "../../core/outcome.ts";
import { badOneTimeToken } from "../../core/services/tokens/one-time-tokens.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { readBodyFields, text } from "../../http/input/fields.ts";
import { answerFields } from "../../http/input/sign-in-fields.ts";
import { requestMeta, requestMetaWithBackend } from "../../http/request-meta.ts";
import { redirectWithToken } from "../../web/callback.ts";
import { goToStep } from "../../web/paused-sign-in.ts";
import type { StepForm } from "../authenticator-pages.ts";
import { backToSignIn } from "../forms/flow-page.ts";
import { type LinkForm, type LinkPage, linkPage, type OpenLink } from "../forms/link-page.ts";

/** What a step asks with, by the name of the step. */
export type StepForms = Record<string, StepForm>;

/** Where a paused sign-in goes on. It shows the form of whichever step the attempt waits at. */
export function stepPage(core: Core, forms: StepForms): Middleware {
  const page: LinkPage<PausedSignIn, "second-step"> = {
    name: "secondStep",
    purpose: "second-step",
    async ask(_core, ctx, link): Promise<LinkForm> {
      const { step, account, client, state } = link;
      const isAnswered = await isAnsweredInOtherTab(core, link, requestMeta(core, ctx));
      const form = isAnswered ? ({ name: "answeredElsewhere" } as const) : forms[step];
      if (!form) {
        throw new Error(`The step ${step} asks, and has no form`);
      }
      const alternative = client && backToSignIn(ctx, { client, state });
      const label = labelOf(account);
      return { ...form, values: { account: label }, typed: { email: label }, alternative };
    },
    act: (_core, ctx, link) => answerStep(core, ctx, link, forms[link.step]),
  };
  return linkPage(core, page, async (key) => {
    const read = await readPausedSignIn(core, key);
    if (!read.ok) {
      return read;
    }
    // One that waits for a mail has pages of its own.
    return read.signIn.asks ? { ok: true, link: read.signIn } : badOneTimeToken("unknown");
  });
}

async function answerStep(
  core: Core,
  ctx: Context,
  { key, client, state, step }: OpenLink<PausedSignIn>,
  form: StepForm | undefined,
): Promise<Refusal | void> {
  const input = readBodyFields(ctx, answerFields);
  const meta = await requestMetaWithBackend(core, ctx);
  const field = core.steps.find(({ name }) => name === step)?.answer?.field ?? "";
  const renamed =
    form?.answerFrom && text.safeParse(ctx.state.body.fields.get(form.answerFrom)).data;
  const answers = input.ok ? { ...input.fields, ...(renamed && { [field]: renamed }) } : {};
  const outcome = input.ok ? await resumeSignIn(core, key, { meta, answers }) : input;
  if (outcome.ok) {
    return client && redirectWithToken(ctx, { client, state }, outcome.token);
  }
  return client && isPaused(outcome) ? goToStep(ctx, { client }, outcome) : outcome;
}
