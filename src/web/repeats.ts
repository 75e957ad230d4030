import type { Core } from "../core/core.ts";
import {
  type BrowserForm,
  claimForm,
  type FormAnswers,
  readAnswers,
  saveAnswers,
} from "../core/features/form-answers/form-answers.ts";
import { pathAt, urlAt } from "../http/addresses.ts";
import type { Context, Middleware, Next } from "../http/context.ts";
import { text } from "../http/input/fields.ts";
import { isNavigation } from "../http/negotiation.ts";
import { withQuery } from "../http/query-string.ts";
import { requestMeta } from "../http/request-meta.ts";
import { parseQuery } from "../http/url-encoded.ts";
import { causeOf } from "../platform/operator-error.ts";
import { hasValidCsrfToken, isFromOwnSite, isHostedForm } from "./csrf.ts";
import {
  ANSWER_PARAMETER,
  fingerprintOf,
  formIdIn,
  formOf,
  wasShownBefore,
} from "./form-identity.ts";
import {
  isStillTrue,
  type KeptAnswer,
  noteAsLatest,
  sendKeptAnswer,
  toKeptAnswer,
  wasAccepted,
} from "./kept-answer.ts";
import { clientInLink } from "./named-client.ts";
import { showDone } from "./notice.ts";

// People click twice, reload, go back and use a second tab. This stands before every page, so that
// no form has to think of that:
//
// - One browser's requests for one form take turns, and the same page's form acts only once.
// - Another tab's form acts if it can. If the same form has left it nothing to do, it gets the
//   answer that the first one got.
// - A browser is never left on the answer to a POST, which it could neither reload nor go back to.

type Answers = FormAnswers<KeptAnswer>;

export function answerRepeats(core: Core): Middleware {
  return (ctx, next) => {
    if (ctx.method === "GET") {
      return ctx.state.query.has(ANSWER_PARAMETER)
        ? showAnswer(core, ctx)
        : revisit(core, ctx, next);
    }
    const { format, fields } = ctx.state.body;
    // The OpenID library's forms have a field of their own.
    const isOwnForm = isHostedForm(ctx) || (format === "form" && fields.has("xsrf"));
    const form = ctx.method === "POST" && isOwnForm && isFromOwnSite(ctx) && formOf(ctx);
    return form ? submit(core, ctx, form, next) : next();
  };
}

async function submit(core: Core, ctx: Context, form: BrowserForm, next: Next): Promise<void> {
  // Past the limit nothing is stored, and the form's own guards decide.
  const limited = await core.rateLimits.count("form", requestMeta(core, ctx));
  if (limited) {
    return next();
  }
  const earlier = await claimForm<KeptAnswer>(core, form).catch((error) => logged(ctx, error));
  if (!earlier) {
    return next();
  }
  let answers = earlier;
  let answer: KeptAnswer | undefined;
  try {
    ({ answers, answer } = await answerForm(core, ctx, earlier, next));
  } finally {
    const kept = await saveAnswers(core, form, answers).catch((error) => logged(ctx, error));
    if (answer?.page !== undefined && kept?.includes(answer) && isNavigation(ctx)) {
      ctx.state.refusal ??= answer.status >= 400 ? "form_refused" : undefined;
      ctx.status = 303;
      ctx.redirect(pathAt(ctx, ctx.path + ctx.search, { [ANSWER_PARAMETER]: answer.id }));
    }
  }
}

/** Returns the answer that the request got, and those to keep. */
async function answerForm(
  core: Core,
  ctx: Context,
  earlier: Answers,
  next: Next,
): Promise<{ answers: Answers; answer?: KeptAnswer | undefined }> {
  const [fingerprint, formId] = [fingerprintOf(ctx), formIdIn(ctx)];
  const isAlike = (answer: KeptAnswer | undefined): answer is KeptAnswer =>
    answer?.fingerprint === fingerprint;
  const repeat = async (answer: KeptAnswer | undefined): Promise<boolean> => {
    const mayRepeat = isAlike(answer) && (await holds(core, ctx, answer));
    if (mayRepeat) {
      sendKeptAnswer(ctx, answer);
    }
    return mayRepeat;
  };
  const twin = [earlier.accepted, earlier.refused].find(
    (answer) => formId !== undefined && answer?.formId === formId && isAlike(answer),
  );
  if (hasValidCsrfToken(ctx) && (await repeat(twin))) {
    return { answers: earlier, answer: twin };
  }

  await next();
  const { accepted } = earlier;
  const { result } = ctx.state;
  const comesLate =
    isAlike(accepted) &&
    (isObsolete(ctx) || (result === "conflict" && wasShownBefore(ctx, accepted)));
  if (comesLate && (await repeat(accepted))) {
    return { answers: earlier, answer: accepted };
  }
  if (comesLate && result === "gone") {
    await showDoneAlready(core, ctx, accepted);
  }
  const answer = await toKeptAnswer(core, ctx).catch((error) => logged(ctx, error));
  if (wasAccepted(ctx)) {
    await noteAsLatest(core, ctx, answer).catch((error) => logged(ctx, error));
    return { answers: { accepted: answer }, answer };
  }
  // A refusal is kept only to be fetched in a moment.
  const isFetched = isNavigation(ctx) && answer?.page !== undefined;
  return { answers: { accepted, refused: isFetched ? answer : undefined }, answer };
}

/** An answer that is over gives way to the page itself, unless it has told of an end. */
async function showAnswer(core: Core, ctx: Context): Promise<void> {
  const { accepted, refused } = await answersAt(core, ctx);
  const answer = [accepted, refused].find(
    (one) => one?.id === ctx.state.query.get(ANSWER_PARAMETER),
  );
  if (answer?.page !== undefined && (await holds(core, ctx, answer))) {
    return sendKeptAnswer(ctx, answer);
  }
  if (answer && answer === accepted && answer.afterwards) {
    return showDoneAlready(core, ctx, answer);
  }
  const query = ctx.querystring
    .split("&")
    .filter((pair) => !parseQuery(pair).has(ANSWER_PARAMETER));
  ctx.redirect(urlAt(ctx, withQuery(`${ctx.path}?${query.join("&")}`, {})));
}

/** A page whose form has done its work in this browser says so, and not that it is gone. */
async function revisit(core: Core, ctx: Context, next: Next): Promise<void> {
  await next();
  const { result } = ctx.state;
  const form = (result === "done" || isObsolete(ctx)) && formOf(ctx);
  if (!form) {
    return;
  }
  if (result === "done") {
    await keepAsAccepted(core, ctx, form).catch((error) => logged(ctx, error));
    return;
  }
  const { accepted } = await answersAt(core, ctx);
  if (!accepted) {
    return;
  }
  // An app takes a token only once, and a GET has not shown what was typed to get it.
  const staysAtFoyer = accepted.page !== undefined || String(accepted.headers.Location)[0] === "/";
  if (staysAtFoyer && !accepted.signsIn && (await holds(core, ctx, accepted))) {
    return sendKeptAnswer(ctx, accepted);
  }
  if (result === "gone") {
    return showDoneAlready(core, ctx, accepted);
  }
}

function isObsolete({ state: { result } }: Context): boolean {
  return result === "obsolete" || result === "gone";
}

async function showDoneAlready(
  core: Core,
  ctx: Context,
  { afterwards }: KeptAnswer,
): Promise<void> {
  const named = text.safeParse(ctx.state.query.get("clientid")).data;
  const client = ctx.state.client ?? (await clientInLink(core, named));
  ctx.status = 200;
  ctx.state.refusal = undefined;
  return showDone(ctx, { name: "doneAlready", client, ...afterwards });
}

async function keepAsAccepted(core: Core, ctx: Context, form: BrowserForm): Promise<void> {
  const accepted = await toKeptAnswer(core, ctx);
  await saveAnswers(core, form, { accepted });
  await noteAsLatest(core, ctx, accepted);
}

async function holds(core: Core, ctx: Context, answer: KeptAnswer): Promise<boolean> {
  return (await isStillTrue(core, ctx, answer).catch((error) => logged(ctx, error))) ?? false;
}

async function answersAt(core: Core, ctx: Context): Promise<Answers> {
  const form = formOf(ctx);
  return (
    (form && (await readAnswers<KeptAnswer>(core, form).catch((error) => logged(ctx, error)))) || {}
  );
}

/** A form that cannot be remembered still gets its own answer. */
function logged(ctx: Context, error: unknown): undefined {
  ctx.state.site.log.warn(`Could not keep or read the answer to a form: ${causeOf(error)}`);
  return undefined;
}
