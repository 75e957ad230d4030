import { setTimeout as sleep } from "node:timers/promises";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { SECOND } from "../../../platform/clock.ts";
import { Overloaded } from "../../../platform/overloaded.ts";
import { createVault, hashSecret, type Vault } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { type AnswersRow, claimRow, deleteRow, findRow, saveRow } from "./store.ts";

// What one browser was last answered at one form. An answer may hold a token, so it is encrypted
// under a key that takes that browser's cookie as well as FOYER_SECRET.

/** For a node that has died while it had the form. */
const CLAIM = 30 * SECOND;
const ASK_AGAIN_AFTER = 50;
/** Compressed. Anyone can have a refusal stored. */
const MAX_ANSWER_BYTES = 8 * 1024;

export interface BrowserForm {
  browserSecret: string;
  address: string;
}

interface Expiring {
  expiresAt: number;
}

export interface FormAnswers<Answer> {
  accepted?: Answer | undefined;
  refused?: Answer | undefined;
}

/** Waits until the browser's earlier request for this form is answered. End it by `saveAnswers`. */
export async function claimForm<Answer extends Expiring>(
  core: Core,
  form: BrowserForm,
): Promise<FormAnswers<Answer>> {
  const { hash, vault } = keysOf(core, form);
  const deadline = performance.now() + CLAIM;
  while (performance.now() < deadline) {
    const now = core.clock.now();
    const row = await claimRow(core.db, { hash, duration: CLAIM, expires: now + CLAIM });
    if (row) {
      return openRow(vault, row, now);
    }
    await sleep(ASK_AGAIN_AFTER);
  }
  throw new Overloaded();
}

export async function readAnswers<Answer extends Expiring>(
  core: Core,
  form: BrowserForm,
): Promise<FormAnswers<Answer>> {
  const { hash, vault } = keysOf(core, form);
  const row = await findRow(core.db, hash);
  return row ? openRow(vault, row, core.clock.now()) : {};
}

/** Returns those that were small enough to keep. */
export async function saveAnswers<Answer extends Expiring>(
  core: Core,
  form: BrowserForm,
  answers: FormAnswers<Answer>,
): Promise<Answer[]> {
  const { hash, vault } = keysOf(core, form);
  const row: AnswersRow = { accepted: null, refused: null };
  const kept: Answer[] = [];
  for (const kind of ["accepted", "refused"] as const) {
    const answer = answers[kind];
    const packed = answer && deflateRawSync(JSON.stringify(answer));
    if (answer && packed && packed.length <= MAX_ANSWER_BYTES) {
      row[kind] = await vault.seal("form-answer", packed.toString("base64"));
      kept.push(answer);
    }
  }
  const expiries = kept.map(({ expiresAt }) => expiresAt);
  await (kept.length > 0
    ? saveRow(core.db, { hash, expires: Math.max(...expiries), ...row })
    : deleteRow(core.db, hash));
  return kept;
}

function keysOf(
  core: Core,
  { browserSecret, address }: BrowserForm,
): { hash: string; vault: Vault } {
  const key = core.vault.derive("form-answer", `${browserSecret} ${address}`).toString("base64url");
  return { hash: hashSecret(key), vault: createVault(key) };
}

async function openRow<Answer extends Expiring>(
  vault: Vault,
  row: AnswersRow,
  now: number,
): Promise<FormAnswers<Answer>> {
  const open = async (sealed: string | null): Promise<Answer | undefined> => {
    const packed = sealed && Buffer.from(await vault.mustOpen("form-answer", sealed), "base64");
    const answer: Answer | undefined = packed && JSON.parse(inflateRawSync(packed).toString());
    return answer && answer.expiresAt > now ? answer : undefined;
  };
  return { accepted: await open(row.accepted), refused: await open(row.refused) };
}
