import type { Queries } from "../../../../platform/database/database.ts";
import { hashSecret } from "../../../../platform/secrets.ts";
import type { Core, Merger } from "../../../core.ts";
import { type Account, isVerified, labelOf } from "../../../model/account.ts";
import { type Actor, signInOf } from "../../../model/actor.ts";
import { type Rank, rankOf, rightsOf } from "../../../model/admin-role.ts";
import { type MergeNote, type MergePair, type MergePart, mergeNote } from "../../../model/merge.ts";
import { findConsents } from "../../../services/clients/consent-store.ts";
import { endUndoLinks, guardAddress } from "./mailbox-guards.ts";
import { mergeProfile } from "./merge-profile.ts";

/** What a merge would do to the accounts as they were read. */
export interface MergePlan extends MergePair {
  notes: MergeNote[];
  /** The same for two plans that read the same. */
  tag: string;
}

const RANKS: Record<Rank, string> = {
  administrator: "an administrator",
  support: "in the support role",
  auditor: "an auditor",
};

/** The one plan of the preview and of the merge. Changes nothing. */
export async function planMerge(
  core: Core,
  db: Queries,
  actor: Actor,
  pair: MergePair,
): Promise<{ plan: MergePlan; parts: MergePart[] }> {
  const parts = mergeProfile(core, pair);
  for (const merge of [guardAddress, endUndoLinks, ...mergersOf(core)]) {
    parts.push(await merge(core, db, pair));
  }
  const notes = [
    ...obstaclesOf(pair),
    ...parts.flatMap((part) => part.notes),
    ...(await lossesOf(db, pair)),
    ...warningsOf(actor, pair),
  ];
  const tag = hashSecret(JSON.stringify([pair.from.uuid, pair.into.uuid, notes]));
  return { plan: { ...pair, notes, tag }, parts };
}

export function notesOf({ notes }: Pick<MergePlan, "notes">, fate: MergeNote["fate"]): MergeNote[] {
  return notes.filter((note) => note.fate === fate);
}

function mergersOf({ authenticators, tables }: Core): Merger[] {
  return [...authenticators, ...tables].flatMap(({ merge }) =>
    typeof merge === "function" ? [merge] : [],
  );
}

function obstaclesOf({ from, into }: MergePair): MergeNote[] {
  // A merge would else lift a block from one account's sign-in methods, or spread it to the other's.
  const notes = [from, into]
    .filter(({ state }) => state === "blocked")
    .map((one) => mergeNote("obstacle", "blocked", `${labelOf(one)} is blocked. Unblock it first`));
  // So a merge makes no administrator, and never takes the last one away.
  const rank = rankOf(from);
  if (rank && !hasRightsOf(into, from)) {
    const text = `${labelOf(from)} is ${RANKS[rank]}, and ${labelOf(into)} is not. Give it that role first, or merge the other way round`;
    notes.push(mergeNote("obstacle", "role", text));
  }
  return notes;
}

function hasRightsOf(account: Account, other: Account): boolean {
  const held: Record<string, boolean> = rightsOf(account);
  return Object.entries(rightsOf(other)).every(([intent, may]) => !may || held[intent]);
}

/** What goes with the erasure, and would be missed. */
async function lossesOf(db: Queries, { from }: MergePair): Promise<MergeNote[]> {
  const consents = await findConsents(db, from.id);
  const ids = [from.uuid, from.importedID].filter((id) => id !== null);
  return [
    mergeNote("dropped", "tokens", "Its tokens, sessions, trusted browsers and mailed links"),
    ...consents.map(({ clientID }) =>
      mergeNote("dropped", "consent", `The consent for ${clientID}, which will ask for it again`),
    ),
    mergeNote(
      "dropped",
      "id",
      `The ID ${ids.join(" and the imported ID ")}. Apps have to move their own data; the account.merged webhook notifies them`,
    ),
  ];
}

function warningsOf(actor: Actor, { from, into }: MergePair): MergeNote[] {
  const rank = rankOf(into);
  const notes = [from, into].map(
    (one) =>
      one.email !== null &&
      !isVerified(one) &&
      mergeNote(
        "warning",
        "unverified",
        `${one.email} is not verified, so anyone could have created its account`,
      ),
  );
  return [
    ...notes,
    rank &&
      !hasRightsOf(from, into) &&
      mergeNote(
        "warning",
        "role",
        `${labelOf(into)} is ${RANKS[rank]}, so the sign-in methods that move will give access to the console`,
      ),
    signInOf(actor)?.account.id === from.id &&
      mergeNote(
        "warning",
        "own-account",
        `You are signed in as ${labelOf(from)}, so the merge signs you out`,
      ),
  ].filter((note) => !!note);
}
