import {
  changeSettings,
  previewLockOuts,
} from "../../../core/features/administration/settings/manage-settings.ts";
import { refuseSettings } from "../../../core/features/administration/settings/refusals.ts";
import type { Context } from "../../../http/context.ts";
import { withQuery } from "../../../http/query-string.ts";
import { prefixOf, providerOf, settingsOf } from "../../../platform/settings/editable.ts";
import {
  BUILT_IN_PROVIDERS,
  callbackPathOf,
  isReservedName,
  PROVIDER_ID,
  type Provider,
} from "../../../platform/settings/provider-names.ts";
import { labelOf } from "../../../platform/settings/provider-settings.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import { lockOf, showSetting } from "../../../platform/settings/stored.ts";
import { typedValue } from "../../forms/form.ts";
import type { SignedInRequest } from "../../signed-in/guards.ts";
import type { Task, TaskForm, TaskOutcome } from "../../signed-in/task.ts";
import { DATA_DELETION_PATH } from "../../terms/pages.ts";
import { toField } from "./fields.ts";
import { forTheForm, settingsForm } from "./settings-form.ts";

export const METHODS_PATH = "/admin/settings/methods";
const PROVIDER_PATH = `${METHODS_PATH}/provider`;
const REMOVAL_PATH = `${METHODS_PATH}/remove`;

export interface ListedProvider {
  id: Provider;
  label: string;
  state: "on" | "off" | "broken";
  isBuiltIn: boolean;
  callbackURL: string;
  path: string;
}

export function listProviders({ providers, ignored, url }: Settings): ListedProvider[] {
  const broken = ignored.flatMap(({ setting }) => providerOf(setting) ?? []);
  return [...new Set([...providers.keys(), ...broken, ...BUILT_IN_PROVIDERS.keys()])].map((id) => ({
    id,
    label: labelOf(providers, id),
    state: providers.has(id) ? "on" : broken.includes(id) ? "broken" : "off",
    isBuiltIn: BUILT_IN_PROVIDERS.has(id),
    callbackURL: url.base + callbackPathOf(id),
    path: withQuery(PROVIDER_PATH, { provider: id }),
  }));
}

function providerIn(ctx: Context): Provider | undefined {
  const id = ctx.state.query.get("provider");
  return typeof id === "string" && PROVIDER_ID.test(id) ? id : undefined;
}

/** Those that the console could take away. */
function storedOf({ sources }: Settings, provider: Provider): string[] {
  return settingsOf(provider).filter(
    (name) => sources.stored.values.has(name) && !lockOf(sources, name),
  );
}

/** While the environment has its client ID, the provider stays, and needs the rest. */
function lockOfProvider({ sources }: Settings, provider: Provider): string | undefined {
  return lockOf(sources, `${prefixOf(provider)}CLIENT_ID`);
}

export const providerTask: Task = {
  path: PROVIDER_PATH,
  open(request): Promise<TaskForm> | TaskForm {
    const { core, ctx } = request;
    const { providers, url, sources } = core.settings;
    const provider = providerIn(ctx);
    if (provider === undefined) {
      return nameForm(request);
    }
    const settings = settingsOf(provider);
    const isRequired = (name: string): boolean =>
      !toField(ctx, showSetting(sources, name)).isOptional && !name.endsWith("_TENANT");
    return settingsForm(request, {
      name: "providerSettings",
      back: METHODS_PATH,
      values: { provider: labelOf(providers, provider) },
      settings,
      required: settings.filter(isRequired),
      intro: {
        partial: "settings-callback",
        guide: `settings.guide.${BUILT_IN_PROVIDERS.has(provider) ? provider : "openId"}`,
        callbackURL: url.base + callbackPathOf(provider),
        deletionURL: provider === "facebook" && url.base + DATA_DELETION_PATH,
      },
      aside:
        storedOf(core.settings, provider).length > 0 && !lockOfProvider(core.settings, provider)
          ? { partial: "settings-removal", path: withQuery(REMOVAL_PATH, { provider }) }
          : undefined,
    });
  },
};

/** The name comes first, as the provider wants the callback URL before it gives out a client ID. */
function nameForm({ core, ctx }: SignedInRequest): TaskForm {
  return {
    name: "newProvider",
    back: METHODS_PATH,
    fields: [{ name: "name", label: "settings.providerName", hint: "settings.providerNameHint" }],
    async submit(): Promise<TaskOutcome> {
      const provider = (typedValue(ctx, "name") ?? "").trim().toLowerCase();
      const message = [
        !PROVIDER_ID.test(provider) &&
          "Use up to 32 letters, digits, _ or -, and begin with a letter",
        listProviders(core.settings).some(({ id }) => id === provider) &&
          "A provider with this name already exists",
        isReservedName(provider) &&
          "Foyer has a page or a sign-in method with this name. Choose another",
      ].find(Boolean);
      return message
        ? refuseSettings("bad_settings", { mistakes: [{ setting: "name", message }] })
        : { ok: true, next: withQuery(PROVIDER_PATH, { provider }) };
    },
  };
}

export const providerRemovalTask: Task = {
  path: REMOVAL_PATH,
  isSensitive: true,
  async open({ core, ctx, caller }): Promise<TaskForm> {
    const { settings } = core;
    const provider = providerIn(ctx) ?? "";
    const names = provider ? storedOf(settings, provider) : [];
    const edit = { values: new Map(names.map((name) => [name, ""])) };
    const lockOuts = (await previewLockOuts(core, caller, edit)).map((sentence) => ({ sentence }));
    const variable = provider && lockOfProvider(settings, provider);
    return {
      name: "removeProvider",
      back: METHODS_PATH,
      values: { provider: labelOf(settings.providers, provider), variable: variable ?? "" },
      inset: lockOuts.length > 0 ? { partial: "lock-outs", lockOuts } : undefined,
      replaces: names.map((name) => settings.sources.stored.values.get(name)?.savedAt).join(),
      needless: variable
        ? "needless.lockedProvider"
        : names.length === 0 && "needless.removeProvider",
      isDestructive: true,
      async submit(): Promise<TaskOutcome> {
        const { version } = settings.sources.stored;
        const outcome = await changeSettings(core, caller, edit, { version });
        return outcome.ok ? outcome : forTheForm(ctx, outcome, []);
      },
    };
  },
};
