import {
  changeSettings,
  previewLockOuts,
} from "../../../core/features/administration/settings/manage-settings.ts";
import type { SettingsEdit } from "../../../core/features/administration/settings/plan-edit.ts";
import { refuseSettings } from "../../../core/features/administration/settings/refusals.ts";
import { refuse } from "../../../core/model/refusals.ts";
import type { Refusal } from "../../../core/outcome.ts";
import { isStale } from "../../../core/services/permissions/freshness.ts";
import type { Context } from "../../../http/context.ts";
import { refuseRequest } from "../../../http/refusals.ts";
import { splitPassword } from "../../../platform/settings/mail-settings.ts";
import { type ShownSetting, showSetting } from "../../../platform/settings/stored.ts";
import { wasShownBefore } from "../../../web/form-identity.ts";
import type { Field, Inset } from "../../forms/fields.ts";
import { type SignedInRequest, signInAddress } from "../../signed-in/guards.ts";
import type { TaskForm, TaskOutcome } from "../../signed-in/task.ts";
import { inFormsWords, isSwitch, toField, toTyped } from "./fields.ts";

const CONFIRMATION = "acceptsLockOuts";

export interface SettingsForm extends Pick<TaskForm, "name" | "back" | "values" | "aside"> {
  settings: string[];
  /** Stands above the fields. */
  intro?: Inset;
  logo?: SettingsEdit["logo"];
  /** Those that may not be left empty, though the schema allows it. */
  required?: string[];
}

/** A form with a field for each of the settings, which saves those that were edited. */
export async function settingsForm(
  request: SignedInRequest,
  { settings: names, intro, logo, required = [], ...page }: SettingsForm,
): Promise<TaskForm> {
  const { core, ctx, caller } = request;
  const { sources, ignored } = core.settings;
  const shown = names.map((name) => showSetting(sources, name));
  const open = shown.filter(({ lockedBy }) => !lockedBy);
  const isSent = ctx.method === "POST";
  if (isSent) {
    completeBody(ctx, shown);
  }
  const edit = { values: isSent ? readValues(ctx, open) : new Map<string, string>(), logo };
  const lockOuts = isSent ? await previewLockOuts(core, caller, edit) : [];

  const toSecretAware = (setting: ShownSetting): Field => ({
    ...toField(ctx, setting),
    ...(setting.isSecret &&
      edit.values.has(setting.name) && { hintText: undefined, hint: "settings.secretNotKept" }),
  });
  return {
    ...page,
    fields: [
      ...shown.map(toSecretAware),
      lockOuts.length > 0 && { name: CONFIRMATION, label: "settings.saveAnyway", type: "checkbox" },
    ],
    typed: Object.fromEntries(
      shown.filter(({ isSecret }) => !isSecret).map((one) => [one.name, toTyped(one)]),
    ),
    inset: {
      partial: "settings-notes",
      intro,
      isAllLocked: open.length === 0,
      lostSecrets: ctx.state.query.has("draft") && !isSent,
      signInAt: isStale(core, caller) && signInAddress(ctx),
      problems: ignored.filter((unit) => unit.names.some((name) => names.includes(name))),
    },
    async submit(): Promise<TaskOutcome> {
      const outcome =
        findMissing(open, edit.values, required) ??
        findReplaced(request, edit) ??
        (await changeSettings(core, caller, edit, {
          version: sources.stored.version,
          sparesEverybody: !ctx.state.body.fields.has(CONFIRMATION),
        }));
      return outcome.ok ? outcome : forTheForm(ctx, outcome, names);
    },
  };
}

/**
 * Takes a password out of the mail server's URL, before that is kept as a draft or shown again. A field
 * that is locked or was not sent keeps its value; only a box of a whole form is turned off by that.
 */
function completeBody({ state }: Context, shown: ShownSetting[]): void {
  const fields = new Map(state.body.fields);
  const isWhole = fields.has("foyer_stamp");
  for (const setting of shown.filter(({ name, lockedBy }) => lockedBy || !fields.has(name))) {
    const isUnchecked = isWhole && isSwitch(setting.name) && !setting.lockedBy;
    const value = isUnchecked ? "" : toTyped(setting);
    fields.set(setting.name, value || undefined);
  }
  const [typedUrl] = [fields.get("SMTP_URL")].flat();
  if (typeof typedUrl === "string") {
    const { url, password } = splitPassword(typedUrl);
    fields.set("SMTP_URL", url);
    fields.set("FOYER_SMTP_PASSWORD", fields.get("FOYER_SMTP_PASSWORD") || (password ?? ""));
  }
  state.body = { ...state.body, fields };
}

function readValues({ state: { body } }: Context, open: ShownSetting[]): Map<string, string> {
  const entries = open.flatMap(({ name, isSecret }): [string, string][] => {
    const [sent] = [body.fields.get(name)].flat();
    if (isSwitch(name)) {
      return [[name, sent === undefined || sent === "off" ? "off" : "on"]];
    }
    // An empty field keeps its secret.
    return typeof sent === "string" && (sent.trim() || !isSecret) ? [[name, sent]] : [];
  });
  return new Map(entries);
}

function findMissing(
  open: ShownSetting[],
  values: ReadonlyMap<string, string>,
  required: string[],
): Refusal | undefined {
  const mistakes = open
    .filter(({ name }) => required.includes(name) && !values.get(name)?.trim())
    .filter(({ isSecret, source }) => !isSecret || source === "default")
    .map(({ name }) => ({ setting: name, message: `${name} is required` }));
  return mistakes.length > 0 ? refuseSettings("bad_settings", { mistakes }) : undefined;
}

/** A form shows no secret, so its stamp cannot tell that someone else has replaced one. */
function findReplaced({ core, ctx }: SignedInRequest, edit: SettingsEdit): Refusal | undefined {
  const { sources } = core.settings;
  const isNewer = (saved: { savedAt: number } | undefined): boolean =>
    saved !== undefined && wasShownBefore(ctx, { at: saved.savedAt - 1 });
  const secrets = [...(edit.values ?? [])].filter(([name, text]) => {
    const saved = sources.stored.values.get(name);
    return showSetting(sources, name).isSecret && isNewer(saved) && saved?.text !== text.trim();
  });
  const { logo } = sources.stored;
  const changes = {
    ...Object.fromEntries(secrets.map(([name]) => [name, "another secret"])),
    ...(edit.logo !== undefined &&
      isNewer(logo) &&
      !(edit.logo && logo?.content.equals(edit.logo)) && { logo: "another logo" }),
  };
  return Object.keys(changes).length > 0 ? refuseRequest("fields_changed", { changes }) : undefined;
}

export function forTheForm(ctx: Context, refusal: Refusal, names: string[]): Refusal {
  if (refuseSettings.is(refusal, "settings_outdated")) {
    return refuse("changed_meanwhile");
  }
  if (!refuseSettings.is(refusal, "bad_settings")) {
    return refusal;
  }
  const mistakes = refusal.mistakes.map(({ setting, message }) =>
    names.includes(setting) || setting === "logo"
      ? { setting, message: inFormsWords(ctx, message, setting, names) }
      : { setting: "form", message },
  );
  return refuseSettings("bad_settings", { mistakes });
}
