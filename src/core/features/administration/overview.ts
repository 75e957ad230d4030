import { DAY } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import { countAtOldLogin } from "../../methods/password/old-login-store.ts";
import type { Actor } from "../../model/actor.ts";
import type { Forbidden } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { countAccounts } from "../../services/accounts/list-store.ts";
import { countSignIns, type DayOfSignIns } from "../../services/audit/daily-counts.ts";
import { countEvents } from "../../services/audit/store.ts";
import {
  findOutboxErrors,
  type OutboxState,
  readOutboxState,
} from "../../services/outbox/store.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

export interface Overview {
  accounts: number;
  /** How many have their password at the old server. Undefined if none has, and there is no such server. */
  yetToMove: number | undefined;
  /** Oldest first, up to today. */
  days: DayOfSignIns[];
  refusalsToday: number;
  outbox: OutboxState;
  outboxErrors: string[];
}

export async function readOverview(
  core: Core,
  actor: Actor,
): Promise<Success<Overview> | Forbidden> {
  return (
    (await requireAdmin(core, actor, "read")) ?? {
      ok: true,
      accounts: await countAccounts(core.db),
      yetToMove: await countYetToMove(core),
      days: await countSignIns(core),
      refusalsToday: await countRefusalsToday(core),
      outbox: await readOutboxState(core.reader),
      outboxErrors: await findOutboxErrors(core.reader),
    }
  );
}

async function countYetToMove({ reader, settings }: Core): Promise<number | undefined> {
  const accounts = await countAtOldLogin(reader);
  return accounts > 0 || settings.oldLoginURL ? accounts : undefined;
}

function countRefusalsToday({ reader, clock }: Core): Promise<number> {
  const today = clock.now() - (clock.now() % DAY);
  return countEvents(reader, "sign_in_refused", today, today + DAY);
}
