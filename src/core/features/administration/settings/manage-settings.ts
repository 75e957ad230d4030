import { SECOND } from "../../../../platform/clock.ts";
import type { Settings } from "../../../../platform/settings/settings.ts";
import type { Core } from "../../../core.ts";
import { type Actor, isOperator, signInOf } from "../../../model/actor.ts";
import { parseEmailAddress } from "../../../model/email-address.ts";
import { type Forbidden, refuse } from "../../../model/refusals.ts";
import type { Refusal, Success } from "../../../outcome.ts";
import { recordEvent } from "../../../services/audit/record-event.ts";
import { findEndpoints } from "../../../services/outbox/endpoint-store.ts";
import { isStale } from "../../../services/permissions/freshness.ts";
import { requireAdmin } from "../../../services/permissions/permissions.ts";
import { refreshSnapshot } from "../../../services/settings-snapshot.ts";
import { lockSettings, raiseVersion, saveSetting } from "../../../services/settings-store.ts";
import { sendTestMail } from "../../installation/doctor-mail.ts";
import { describeLockOuts, findDependentMailbox, keepAdministratorIn } from "./lock-outs.ts";
import { type Plan, planEdit, type SettingsEdit } from "./plan-edit.ts";
import { refuseSettings } from "./refusals.ts";

/** Within the time that proxies give a request. */
const FROM_THE_CONSOLE = { sender: "An administrator", patience: 25 * SECOND };

/** The newest, though another node may have saved them a moment ago. Show them by `showSetting`. */
export async function readSettings(
  core: Core,
  actor: Actor,
): Promise<Success<{ settings: Settings }> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  await refreshSnapshot(core);
  return { ok: true, settings: core.settings };
}

/** Each has a secret of its own, so no variable can hold them. */
export async function hasStoredEndpoints({ db }: Core): Promise<boolean> {
  return (await findEndpoints(db)).length > 0;
}

/** For a question before the edit. An edit that is not valid locks nobody out. */
export async function previewLockOuts(
  core: Core,
  actor: Actor,
  edit: SettingsEdit,
): Promise<string[]> {
  const plan = (await requireAdmin(core, actor, "read")) ?? planEdit(core, edit);
  return plan.ok ? describeLockOuts(core, plan) : [];
}

export interface Conditions {
  /** The version that the edit was made to. Without it, the edit goes on top of any. */
  version?: number | undefined;
  /** Refuses an edit that takes access away from any account. */
  sparesEverybody?: boolean;
}

/** Whole or not at all. It holds on this node once this returns. */
export async function changeSettings(
  core: Core,
  actor: Actor,
  edit: SettingsEdit,
  conditions: Conditions = {},
): Promise<Success | Refusal> {
  const forbidden = await requireAdmin(core, actor);
  const session = signInOf(actor);
  if (forbidden || (session && isStale(core, session))) {
    return forbidden ?? refuse("fresh_sign_in_needed");
  }
  await refreshSnapshot(core);
  const { version } = core.settings.sources.stored;
  if ((conditions.version ?? version) !== version) {
    return refuseSettings("settings_outdated");
  }
  const plan = planEdit(core, edit);
  if (!plan.ok || plan.changes.size === 0) {
    return plan.ok ? { ok: true } : plan;
  }
  const refusal =
    (await tryNewMailServer(core, actor, plan)) ?? (await save(core, actor, plan, conditions));
  if (refusal?.reason === "settings_outdated") {
    // Another change came first, and this one has to be valid beside it.
    return changeSettings(core, actor, edit, conditions);
  }
  await refreshSnapshot(core);
  return refusal ?? { ok: true };
}

async function save(
  core: Core,
  actor: Actor,
  plan: Plan,
  { sparesEverybody }: Conditions,
): Promise<Refusal | undefined> {
  // Counted first, as every other request would wait for the transaction. It locks no account anyway.
  const sentences = sparesEverybody ? await describeLockOuts(core, plan) : [];
  return core.db.transaction(async (trx) => {
    if ((await lockSettings(trx)) !== plan.before.sources.stored.version) {
      return refuseSettings("settings_outdated");
    }
    const lockedOut = await keepAdministratorIn(core, trx, actor, plan);
    if (lockedOut || sentences.length > 0) {
      return lockedOut ?? refuseSettings("locks_people_out", { sentences });
    }
    for (const [name, text] of plan.changes) {
      await saveSetting(trx, core.vault, { name, text, savedAt: core.clock.now() });
    }
    await raiseVersion(trx);
    const detail = [...plan.changes.keys()].join(", ");
    await recordEvent(core, trx, "settings_changed", actor, { detail });
    return undefined;
  });
}

async function tryNewMailServer(
  core: Core,
  actor: Actor,
  plan: Plan,
): Promise<Refusal | undefined> {
  const address = await findDependentMailbox(core, actor, plan);
  const tried = address && (await sendTestMail(plan.after, address, FROM_THE_CONSOLE));
  return tried && tried.level === "failure"
    ? refuseSettings("locks_administrator_out", {
        cause: `This would lock out ${address}, who can sign in only with a mailed code. A test mail with the new settings failed: ${tried.text}`,
      })
    : undefined;
}

/** With the settings as they are saved. `text` says which server took the mail. */
export async function testMail(
  core: Core,
  actor: Actor,
  to: string,
): Promise<Success<{ text: string }> | Refusal> {
  const refusal =
    (await requireAdmin(core, actor)) ??
    (isOperator(actor) ? undefined : await core.rateLimits.count("mail", actor.meta));
  const address = parseEmailAddress(to);
  if (refusal || !address) {
    return refusal ?? refuse("invalid_email");
  }
  await refreshSnapshot(core);
  const {
    level,
    text,
    remedy = "",
  } = await sendTestMail(core.settings, address.text, FROM_THE_CONSOLE);
  const isSent = level === "ok";
  await core.db.transaction((trx) =>
    recordEvent(core, trx, "test_mail_sent", actor, { detail: isSent ? "accepted" : "failed" }),
  );
  return isSent ? { ok: true, text } : refuseSettings("test_mail_failed", { cause: text, remedy });
}
