import { SECOND } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import type { RefreshHistory } from "./successor-store.ts";

/** Refreshes of one token within this time are those of two tabs. It is the database's time. */
const SAME_MOMENT = 10 * SECOND;

/**
 * Whether the use of a refresh token shows that two parties hold its grant, which then has to end.
 * An answer can be lost, so a token may be sent again until a token that was issued for it is used.
 * Issue only if no other token of the grant has been used since the history was read.
 */
export function isReplayed(
  core: Core,
  { isUsed, successors, usedSuccessors, gapToUsedSibling }: RefreshHistory,
  { isPublicClient }: { isPublicClient: boolean },
): boolean {
  // A public client's refresh token is all that a thief needs.
  const worksOnce = core.settings.isStrict && isPublicClient;
  // Earlier releases noted no successor, so it may well have been used.
  const isSpent = isUsed && (worksOnce || successors === 0 || usedSuccessors > 0);
  // A retry says that the earlier answer was lost. If both answers are used, it was not.
  return isSpent || gapToUsedSibling > SAME_MOMENT;
}
