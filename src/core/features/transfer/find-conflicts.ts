import type { Scratch } from "../../../platform/scratch.ts";
import type { Core } from "../../core.ts";
import { LINK_LIFETIMES } from "../../services/tokens/one-time-tokens.ts";
import type { Result, Row } from "./import-row.ts";
import { refused } from "./import-row.ts";
import type { Holder } from "./owners-store.ts";
import { findHolders } from "./owners-store.ts";
import type { PortableAccount } from "./portable-account.ts";
import type { Claim } from "./unique-keys.ts";
import { CLAIM_NAMES, claimsOf, keyOf } from "./unique-keys.ts";

/** An entry that nothing has spoken against yet. */
export type Candidate = Row & { account: PortableAccount; claims: Claim[] };

/** Against the earlier rows of its file. */
export function checkUnique(
  entry: Row & { account: PortableAccount },
  seen: Scratch,
): Candidate | Result {
  const claims = claimsOf(entry.account);
  for (const claim of claims) {
    const earlier = seen.get(keyOf(claim));
    if (earlier) {
      return refused(entry, `${earlier} has the same ${CLAIM_NAMES[claim.kind]}`);
    }
  }
  for (const claim of claims) {
    seen.set(keyOf(claim), entry.place);
  }
  return { ...entry, claims };
}

/** The accounts that have any of their claims, by `keyOf`. */
export function holdersOf(core: Core, candidates: Candidate[]): Promise<Map<string, Holder>> {
  const reservedSince = core.clock.now() - LINK_LIFETIMES["undo-email"];
  const claims = candidates.flatMap((candidate) => candidate.claims);
  return findHolders(core.db, claims, reservedSince);
}

/** Against the accounts that exist. Undefined if all its claims are free. */
export function judge(row: Candidate, holders: Map<string, Holder>): Result | undefined {
  const { place, label, claims } = row;
  const [first, ...others] = claims.map((claim) => holders.get(keyOf(claim)));
  if (!first) {
    const taken = claims.find((claim) => holders.has(keyOf(claim)));
    return taken && refused(row, `another account has its ${CLAIM_NAMES[taken.kind]}`);
  }
  // Two sources can both count from 1.
  const isStranger =
    claims[0]?.kind === "imported" &&
    !first.isDeleted &&
    !others.some((one) => one?.id === first.id);
  if (isStranger) {
    return refused(
      row,
      "someone else was imported under its ID; leave out IDs that only count rows",
    );
  }
  const notes = first.isDeleted ? [] : differences(row, first, holders);
  return { place, label, notes, outcome: "existing" };
}

/** The account stays as it is, so the operator should hear what it lacks of the row. */
function differences(
  { account, claims }: Candidate,
  holder: Holder,
  holders: Map<string, Holder>,
): string[] {
  const email = claims.find(({ kind }) => kind === "email");
  const found = [
    claims[0]?.kind !== "id" && holder.isNative && "did not come from an import",
    email && holders.get(keyOf(email))?.id !== holder.id && "has another address",
    account.passwordHash && holder.lacksPassword && "has no password",
  ].filter(Boolean);
  return found.length > 0
    ? [`the account that is there stays as it is, and ${found.join(" and ")}`]
    : [];
}
