import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import {
  changeSettings,
  readSettings,
  testMail,
} from "../../../core/features/administration/settings/manage-settings.ts";
import type { SettingsEdit } from "../../../core/features/administration/settings/plan-edit.ts";
import type { Actor } from "../../../core/model/actor.ts";
import type { Context } from "../../../http/context.ts";
import { readBodyFields, text } from "../../../http/input/fields.ts";
import { LOGO_API_PATH } from "../../../http/uploads.ts";
import { callbackPathOf } from "../../../platform/settings/provider-names.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import { showSettings } from "../../../platform/settings/stored.ts";
import { link, sendHal } from "../hal.ts";
import type { ResourceOutcome } from "./resource-route.ts";

const written = z.union([z.string(), z.number(), z.boolean(), z.null()]);

export const settingsFields = z.object({
  version: z
    .int()
    .min(0)
    .optional()
    .describe(
      "The `version` that you read. If the settings have changed since, the response is 409",
    ),
  values: z
    .record(z.string(), written)
    .refine((values) => Object.keys(values).length <= 500)
    .describe(
      "New values by variable name. `null` restores the default, and a setting that you leave out stays as it is",
    ),
});

export const testMailFields = z.object({ email: text.describe("Where to send the mail") });

export const settingsResource = z.object({
  version: z.int().describe("Goes up with every change"),
  values: z
    .record(z.string(), z.string().nullable())
    .describe("The values by variable name, without the secrets"),
  sources: z
    .record(z.string(), z.enum(["environment", "console", "default"]))
    .describe(
      "Where each setting, secrets included, comes from: `environment`, `console` or `default`. One from the environment cannot be changed here",
    ),
  logoURL: z.string().nullable().describe("The logo's URL"),
  providers: z
    .array(z.object({ id: z.string(), label: z.string(), callbackURL: z.string() }))
    .describe("The configured providers, with the callback URL to register at each"),
  warnings: z.array(z.string()).describe("Foyer's warnings about the settings"),
});

export async function getSettings(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const read = await readSettings(core, actor);
  return read.ok ? sendSettings(ctx, read.settings) : read;
}

export async function putSettings(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const input = readBodyFields(ctx, settingsFields);
  if (!input.ok) {
    return input;
  }
  const { values, version } = input.fields;
  const texts = Object.entries(values).map(([name, value]) => [name, spell(value)] as const);
  return change(core, ctx, actor, { values: new Map(texts) }, version);
}

export function changeLogo(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const logo = ctx.method === "DELETE" ? null : (ctx.state.body.file ?? Buffer.alloc(0));
  return change(core, ctx, actor, { logo });
}

export async function postTestMail(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const input = readBodyFields(ctx, testMailFields);
  const outcome = input.ok ? await testMail(core, actor, input.fields.email) : input;
  if (!outcome.ok) {
    return outcome;
  }
  ctx.body = { result: outcome.text };
}

async function change(
  core: Core,
  ctx: Context,
  actor: Actor,
  edit: SettingsEdit,
  version?: number,
): ResourceOutcome {
  const outcome = await changeSettings(core, actor, edit, { version });
  return outcome.ok ? sendSettings(ctx, core.settings) : outcome;
}

function spell(value: z.output<typeof written>): string {
  return typeof value === "boolean" ? (value ? "on" : "off") : String(value ?? "");
}

function sendSettings(ctx: Context, { sources, brand, providers, url, warnings }: Settings): void {
  const all = showSettings(sources);
  const shown = all.filter(({ isSecret }) => !isSecret);
  sendHal(ctx, {
    version: sources.stored.version,
    values: Object.fromEntries(shown.map(({ name, value }) => [name, value ?? null])),
    sources: Object.fromEntries(all.map(({ name, source }) => [name, source])),
    logoURL: brand.logoURL ?? null,
    providers: [...providers.values()].map(({ id, label }) => ({
      id,
      label,
      callbackURL: url.base + callbackPathOf(id),
    })),
    warnings,
    _links: {
      self: link(ctx, "/settings", "settings"),
      "ec:settings/logo": link(ctx, LOGO_API_PATH),
      "ec:settings/test-mail": link(ctx, "/settings/test-mail"),
    },
  });
}
