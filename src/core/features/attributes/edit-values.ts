import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import type { Attribute, BadValues, GivenValues } from "../../model/attribute.ts";
import type { Forbidden, NotFound } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { changeValues } from "../../services/accounts/change-values.ts";
import { checkValues } from "../../services/attributes/values.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";

/** As the person, or as an administrator, which takes that right even on one's own account. */
export function editValues(
  core: Core,
  actor: Actor,
  { uuid, editor }: { uuid: string; editor: Attribute["editableBy"] },
  given: GivenValues | undefined,
): Promise<Success | BadValues | Forbidden | NotFound> {
  return changeAccount(
    core,
    actor,
    { uuid, mayOwner: editor === "person" },
    async (trx, account) => {
      const checked = await checkValues(trx, account, given, editor);
      if (checked.ok) {
        await changeValues(core, trx, actor, account, checked.changes);
      }
      return checked;
    },
  );
}
