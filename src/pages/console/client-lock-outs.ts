import { type LockOut, lockOutsByChange } from "../../core/features/administration/lock-outs.ts";
import type { Client } from "../../core/model/client.ts";
import { defineRefusals, type Refusal, type Success } from "../../core/outcome.ts";
import { hashSecret } from "../../platform/secrets.ts";
import type { Field, Inset } from "../forms/fields.ts";
import type { SignedInRequest } from "../signed-in/guards.ts";
import type { TaskForm } from "../signed-in/task.ts";

const refuseUnconfirmed = defineRefusals({
  conflict: { locks_out: "The change locks accounts out, and has to be confirmed" },
});

type Warning = Pick<TaskForm, "name" | "inset" | "isDestructive" | "submit"> & { fields: Field[] };

export function toInset(found: Success<{ lockOuts: LockOut[] }> | Refusal): Inset | undefined {
  return found.ok && found.lockOuts.length > 0
    ? { partial: "lock-outs", lockOuts: found.lockOuts }
    : undefined;
}

/** What turns an edit that locks people out into a question. Undefined once that has been answered. */
export async function warnOfLockOuts(
  { core, ctx, caller }: SignedInRequest,
  client: Client,
  written: Record<string, unknown>,
): Promise<Warning | undefined> {
  // It stands for these very limits, so that other ones are asked about anew. The numbers are no part
  // of it, as every sign-up may change them. It is in the name, as a form keeps the values that came.
  const { allowedGroups, requireSecondFactor, config } = written;
  const limits = JSON.stringify([allowedGroups, requireSecondFactor, config]);
  const name = `confirms_${hashSecret(limits).slice(0, 12)}`;
  const inset = ctx.state.body.fields.has(name)
    ? undefined
    : toInset(await lockOutsByChange(core, caller, client.clientID, written));
  return (
    inset && {
      name: "confirmLockOut",
      inset,
      isDestructive: true,
      fields: [{ name, label: "ask.confirmLockOut.submit", type: "hidden", isOptional: true }],
      submit: async () => refuseUnconfirmed("locks_out"),
    }
  );
}
