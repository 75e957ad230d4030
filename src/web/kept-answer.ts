import type { Core } from "../core/core.ts";
import { findBrowserSession } from "../core/services/tokens/browser-sessions.ts";
import type { Context } from "../http/context.ts";
import { text } from "../http/input/fields.ts";
import { readSessionKey } from "../http/session-cookie.ts";
import { DAY, MINUTE } from "../platform/clock.ts";
import { hashSecret, randomSecret } from "../platform/secrets.ts";

/** After this, an answer that may hold a secret only shows that its form was accepted. */
const REPEATED_FOR = 10 * MINUTE;
const LIFETIMES = { accepted: DAY, refused: MINUTE };

const HEADERS = ["Location", "Set-Cookie", "Content-Security-Policy", "Retry-After"];

/** A page or a redirect, as a form was answered with it. */
export interface KeptAnswer {
  id: string;
  /** Of what was typed. */
  fingerprint: string;
  /** Of the page that the form was on. */
  formId: string | undefined;
  status: number;
  headers: Record<string, string | string[]>;
  page: string | undefined;
  /** The hash of the session's cookie as it came, and that cookie afterwards, if it was live. */
  session: { before: string; after: string | undefined };
  signsIn: boolean;
  at: number;
  repeatsUntil: number;
  expiresAt: number;
}

export function wasAccepted({ status, state: { result } }: Context): boolean {
  return status < 400 && (result === undefined || result === "done");
}

/** The answer that this request is about to get. Undefined for a download or JSON. */
export async function toKeptAnswer(core: Core, ctx: Context): Promise<KeptAnswer | undefined> {
  const isRedirect = ctx.res.hasHeader("Location");
  const page = !isRedirect && ctx.type === "text/html" ? String(ctx.body) : undefined;
  if (!isRedirect && page === undefined) {
    return undefined;
  }
  const at = core.clock.now();
  const expiresAt = at + LIFETIMES[wasAccepted(ctx) ? "accepted" : "refused"];
  const headers = HEADERS.filter((name) => ctx.res.hasHeader(name));
  return {
    id: randomSecret().slice(0, 12),
    fingerprint: fingerprintOf(ctx),
    formId: formIdIn(ctx),
    status: ctx.status,
    headers: Object.fromEntries(headers.map((name) => [name, ctx.response.get(name)])),
    page,
    session: {
      before: hashSecret(readSessionKey(ctx) ?? ""),
      after: await sessionAfter(core, ctx),
    },
    signsIn: Boolean(ctx.state.newSessionKey),
    at,
    repeatsUntil: ctx.state.isNotice ? expiresAt : Math.min(expiresAt, at + REPEATED_FOR),
    expiresAt,
  };
}

/** An answer is over once the browser has signed in anew, or the session that it led to has ended. */
export async function isRepeatable(core: Core, ctx: Context, answer: KeptAnswer): Promise<boolean> {
  const { before, after } = answer.session;
  const sent = readSessionKey(ctx) ?? "";
  const isSameBrowser = hashSecret(sent) === before || sent === (after ?? "");
  return (
    core.clock.now() < answer.repeatsUntil &&
    isSameBrowser &&
    (after === undefined || (await findBrowserSession(core, { sessionKey: after })) !== undefined)
  );
}

/** In the place of whatever answer was made so far. Only the form itself gets the cookies again. */
export function sendKeptAnswer(ctx: Context, { status, headers, page }: KeptAnswer): void {
  for (const name of HEADERS) {
    const value = headers[name];
    const isLeftOut = name === "Set-Cookie" && ctx.method !== "POST" && page !== undefined;
    ctx.remove(name);
    if (value !== undefined && !isLeftOut) {
      ctx.set(name, value);
    }
  }
  ctx.status = status;
  ctx.type = "html";
  ctx.body = page ?? "";
}

/** What differs between two copies of one form. */
const PER_PAGE = ["foyer_csrf", "foyer_form", "xsrf", "g-recaptcha-response"];

/** It may cover a password, so it is only ever stored inside the encrypted answer. */
export function fingerprintOf({ state: { body } }: Context): string {
  const typed = [...body.fields].filter(([name]) => !PER_PAGE.includes(name));
  return hashSecret(JSON.stringify(typed));
}

/** For the hidden field that tells one copy of a form from another, and says when it was shown. */
export function newFormId({ clock }: Core): string {
  return `${clock.now()}.${randomSecret().slice(0, 12)}`;
}

export function formIdIn({ state: { body } }: Context): string | undefined {
  return text.max(40).safeParse(body.fields.get("foyer_form")).data;
}

/** Whether the form that is being sent was open already when that answer was given. */
export function wasShownBefore(ctx: Context, { at }: KeptAnswer): boolean {
  return Number.parseInt(formIdIn(ctx) ?? "", 10) <= at;
}

async function sessionAfter(core: Core, ctx: Context): Promise<string | undefined> {
  const { newSessionKey } = ctx.state;
  if (newSessionKey !== undefined) {
    return newSessionKey ?? undefined;
  }
  const sessionKey = readSessionKey(ctx);
  return (await findBrowserSession(core, { sessionKey })) && sessionKey;
}
