import { isEditable } from "../../../platform/settings/editable.ts";
import { isOpenIdSetting } from "../../../platform/settings/openid-settings.ts";
import { settingsSchema } from "../../../platform/settings/schema.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import { lockOf, showSetting } from "../../../platform/settings/stored.ts";
import { type Finding, ok, warning } from "./finding.ts";

/** Says where each value comes from. Only those that the console would show are shown. */
export function examineSettings({ url, sources, warnings }: Settings): Finding[] {
  const { environment, stored } = sources;
  const given = [...environment.keys()].filter(
    (name) => Object.hasOwn(settingsSchema.shape, name) || isOpenIdSetting(name, environment),
  );
  const names = new Set([...given, ...[...stored.values.keys()].filter(isEditable)].sort());

  const origins = [...names].map((name): Finding => {
    const variable = lockOf(sources, name);
    const place = variable && (environment.get(variable)?.place ?? "the environment");
    const value = isEditable(name) ? showSetting(sources, name).value : undefined;
    const text = `${name}${value === undefined ? "" : `=${value}`} comes from ${place ?? "the console"}`;
    return variable && stored.values.has(name)
      ? { level: "note", text: `${text}, where ${variable} overrides the console's value` }
      : ok(text);
  });
  return [
    ok(`valid, for ${url.base}`),
    ...origins,
    ...(stored.logo ? [ok("the uploaded logo comes from the console")] : []),
    ok("every other setting has its default"),
    ...warnings.map((text) => warning(text)),
  ];
}
