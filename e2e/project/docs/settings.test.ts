import { expect, test } from "vitest";
import { DAY, HOUR } from "../../../src/platform/clock.ts";
import { OPENID_PROVIDER, SETTING_GROUPS } from "../../../src/platform/settings/descriptions.ts";
import { choicesOf, defaultOf, isEditable } from "../../../src/platform/settings/editable.ts";
import { openIdProviderSchema, settingsSchema } from "../../../src/platform/settings/schema.ts";
import { loadSettings, MAX_DEFAULT_THREADS } from "../../../src/platform/settings/settings.ts";
import { DEFAULT_ACCENT } from "../../../src/ui/accent.ts";
import { folderWith } from "../../support/files.ts";
import { code, expectGenerated, table } from "./generated.ts";

const PREFIX = "FOYER_OIDC_NAME_";

/** Those that the schema leaves open, and loading fills in. */
function laterDefaults() {
  const load = (environment) => loadSettings(environment, folderWith());
  const usual = load({
    FOYER_TERMS_URL: "https://example.com/terms",
    [`${PREFIX}ISSUER`]: "https://sso.example.com",
    [`${PREFIX}CLIENT_ID`]: "id",
    [`${PREFIX}CLIENT_SECRET`]: "secret",
  });
  const strict = load({ FOYER_STRICT: "on" });
  const spelt = (time) =>
    time ? code(time % DAY ? `${time / HOUR}h` : `${time / DAY}d`) : "No limit";
  const session = (key) =>
    `${spelt(usual.sessions[key])}; ${spelt(strict.sessions[key])} in strict mode`;
  return {
    FOYER_SESSION_LIFETIME: session("lifetime"),
    FOYER_SESSION_IDLE: session("idle"),
    FOYER_TERMS_VERSION: code(usual.termsVersion),
    FOYER_ACCENT: code(DEFAULT_ACCENT),
    FOYER_HASH_THREADS: `One per core, at most ${MAX_DEFAULT_THREADS}`,
    [`${PREFIX}SCOPES`]: code(usual.providers.get("name").scopes.join(" ")),
  };
}

/** What in a message Markdown would take for a link, a tag or a formula. */
const LITERAL = /(?<=with: ).*|\w+:\/\/[^\s,;]*|Shop <.*>|@ : .*%|whsec_|"#\w+"/g;

/** The schema's own message about a wrong value, as a sentence. No check lets a lone NUL pass. */
function acceptedValues(name, schema) {
  const choices = choicesOf(name)?.map(code);
  if (choices) {
    return `Must be ${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(choices)}.`;
  }
  const message = schema.safeParse("\0").error?.issues[0].message;
  return message && `${message.replace(/^must/, "Must").replace(LITERAL, code)}.`;
}

function settingsTable(descriptions, shape, prefix = "") {
  const later = laterDefaults();
  const rows = Object.entries(descriptions).map(([key, description]) => {
    const { text = description, unset = "" } = description;
    const name = prefix + key;
    const isRequired = !shape[key].safeParse(undefined).success;
    const value = defaultOf(name);
    return [
      code(name.replace(PREFIX, "FOYER_OIDC_<NAME>_")),
      isRequired ? "Required" : value ? code(value) : (later[name] ?? unset),
      isEditable(name) ? "Yes" : "",
      [text, acceptedValues(name, shape[key])].filter(Boolean).join(" "),
    ];
  });
  return table(["Setting", "Default", "Console", "Description"], rows);
}

test("src/platform/settings/descriptions.ts describes each setting once", () => {
  const described = Object.values(SETTING_GROUPS).flatMap(Object.keys);
  expect(described.sort()).toEqual(Object.keys(settingsSchema.shape).sort());
});

test("docs/reference/settings.md has every setting", () => {
  const groups = Object.entries(SETTING_GROUPS).map(([group, descriptions]) => [
    group,
    settingsTable(descriptions, settingsSchema.shape),
  ]);
  expectGenerated("docs/reference/settings.md", {
    ...Object.fromEntries(groups),
    openIdProvider: settingsTable(OPENID_PROVIDER, openIdProviderSchema.shape, PREFIX),
  });
});
