import { randomUUID } from "node:crypto";
import type { Transaction } from "../../../platform/database/database.ts";
import { randomSecret } from "../../../platform/secrets.ts";
import { lacksSecondFactor } from "../../model/account.ts";
import type { NewEvent } from "../../model/audit-event.ts";
import { endsAtFoyer, OWN_CLIENT_ID } from "../../model/own-client.ts";
import { sourceOf } from "../../model/request-meta.ts";
import type { ProvedAttempt } from "../../model/sign-in-attempt.ts";
import {
  clearsFailedGuesses,
  type SignInRecord,
  startsBrowserSession,
} from "../../model/sign-in-attempt.ts";
import type { StoredProof } from "../../model/sign-in-method.ts";
import { TRUSTED } from "../../model/sign-in-method.ts";
import { remembersLastMethod } from "../../model/strategies.ts";
import type { IssuedToken, NewToken } from "../../model/token.ts";
import { withProtocol } from "../../services/audit/record-event.ts";
import { insertEvent } from "../../services/audit/store.ts";
import { toEvent } from "../../services/audit/to-event.ts";
import { clearFailures } from "../../services/throttle/throttle.ts";
import { findSessionToken } from "../../services/tokens/browser-sessions.ts";
import { hasGrantLike } from "../../services/tokens/grant-store.ts";
import { saveBrowserUse } from "../../services/tokens/known-browser-store.ts";
import { endToken, endTokens, insertToken, moveToSession } from "../../services/tokens/store.ts";
import { type Minted, type Minting, mintToken } from "./mint-token.ts";
import { TOKEN_FORMATS } from "./token-formats.ts";

export interface PreparedSignIn {
  record: SignInRecord;
  /** To hand out once the record is written. */
  token: IssuedToken;
}

/** Mints the tokens of an attempt that has been authorized, and works out what to write. */
export async function prepareRecord(given: Minting): Promise<PreparedSignIn> {
  const minting = { ...given, attempt: withTrustNoted(given.attempt) };
  const { attempt, now } = minting;
  const { account } = attempt;
  const { issued, ...minted } = startsBrowserSession(attempt)
    ? await mintWithBrowserSession(minting)
    : await TOKEN_FORMATS[attempt.protocol](minting);
  const event = await eventOf(minting, minted.tokens);
  const source = clearsFailedGuesses(attempt.proof) ? sourceOf(attempt.meta) : undefined;
  const { sessionId } = attempt.proof;
  return { record: { account, at: now, event, source, sessionId, ...minted }, token: issued };
}

/** Call with the account locked. `batch-store.ts` writes the same rows in one statement. */
export async function writeRecord(trx: Transaction, record: SignInRecord): Promise<void> {
  const { account, at, event, tokens, source, replaces, sessionChange, browserHash } = record;
  const accountId = account.id;
  if (source !== undefined) {
    await clearFailures(trx, { accountId, source }, at);
  }
  if (event) {
    await insertEvent(trx, event);
  }
  if (replaces) {
    await endTokens(trx, { accountId, protocol: replaces }, at);
  }
  if (sessionChange) {
    await writeSessionChange(trx, accountId, sessionChange, at);
  }
  if (browserHash) {
    await saveBrowserUse(trx, accountId, browserHash, at);
  }
  for (const token of tokens) {
    await insertToken(trx, token);
  }
}

/** Call with the account of the new session locked. */
export async function writeSessionChange(
  trx: Transaction,
  accountId: number,
  change: NonNullable<SignInRecord["sessionChange"]>,
  at: number,
): Promise<void> {
  await endToken(trx, change.from, at);
  await moveToSession(trx, accountId, change);
}

/** The new session takes the place of the one that the browser had, and the app's token is under it. */
async function mintWithBrowserSession(
  minting: Minting,
): Promise<Minted & Pick<SignInRecord, "sessionChange">> {
  const { core, db, attempt, now } = minting;
  const id = randomUUID();
  const proof = { ...attempt.proof, sessionId: id, waivers: await waiversOf(minting) };
  const underSession = { ...minting, attempt: { ...attempt, proof } };
  const expiresAt = now + core.settings.sessions.lifetime;
  const session = mintToken(underSession, {
    id,
    purpose: "session",
    value: randomSecret(),
    expiresAt,
  });
  const forApp =
    attempt.client && !endsAtFoyer(attempt.client)
      ? await TOKEN_FORMATS[attempt.protocol](underSession)
      : undefined;
  // Even one that has ended, as its apps may still be signed in.
  const previous = await findSessionToken(db, attempt.meta);
  return {
    ...forApp,
    issued: {
      ...(forApp ?? session).issued,
      browserSession: session.issued,
      isWithheld: !attempt.client,
      lastMethod: remembersLastMethod(core.settings) ? proof.methods[0] : undefined,
    },
    tokens: [...session.tokens, ...(forApp?.tokens ?? [])],
    sessionChange: previous && { from: previous.id, to: id },
  };
}

async function waiversOf({ core, db, attempt }: Minting): Promise<StoredProof["waivers"]> {
  let waivers: StoredProof["waivers"];
  for (const step of core.steps) {
    const waiver = await step.waiver?.(core, db, attempt);
    waivers = waiver ? { ...waivers, [step.name]: waiver } : waivers;
  }
  return waivers;
}

/** An attempt that has passed the steps without its account's second factor is in a trusted browser. */
function withTrustNoted(attempt: ProvedAttempt): ProvedAttempt {
  const { account, proof } = attempt;
  return lacksSecondFactor(account, proof.methods) && !proof.methods.includes(TRUSTED)
    ? { ...attempt, proof: { ...proof, methods: [...proof.methods, TRUSTED] } }
    : attempt;
}

/** One sign-in to an app is one `signed_in`, however many requests it takes or renew it. */
async function eventOf(
  { db, attempt, now }: Minting,
  [token]: NewToken[],
): Promise<NewEvent | undefined> {
  if (token?.purpose === "grant" && token.sessionId && (await hasGrantLike(db, token))) {
    return undefined;
  }
  const { account, client, protocol, proof } = attempt;
  // The app has turned them away, or is yet to be asked.
  const isSessionOnly =
    startsBrowserSession(attempt) &&
    (!client || (endsAtFoyer(client) && client.clientID !== OWN_CLIENT_ID));
  const detail = withProtocol(protocol, proof.sessionId ? ["browser session"] : proof.methods);
  const kind = isSessionOnly ? "session_started" : "signed_in";
  return toEvent(kind, attempt, { account, detail }, now);
}
