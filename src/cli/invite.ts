import { Command, InvalidArgumentError, Option } from "commander";
import type { Core } from "../core/core.ts";
import {
  createInvites,
  type InviteRefusal,
  MAX_INVITES_AT_ONCE,
} from "../core/features/administration/create-invites.ts";
import {
  listInvites,
  summarizeInvite,
  withdrawInvite,
} from "../core/features/administration/manage-invites.ts";
import { OPERATOR } from "../core/model/actor.ts";
import { instant } from "../http/input/values.ts";
import { DAY, toIsoTime } from "../platform/clock.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { type JsonOption, jsonOption, report, toColumns, wholeNumberUpTo } from "./terminal.ts";
import { withCore, withExistingCore } from "./with-core.ts";

interface CreateOptions extends JsonOption {
  count: number;
  short?: boolean;
  link?: boolean;
  group?: string[];
  days?: number;
  expires?: number;
  client?: string;
  email?: string;
}

export function inviteCommand(): Command {
  const invite = new Command("invite").description("manage invites");
  invite
    .command("create")
    .description("make invites and print their codes, one per line")
    .option("--count <number>", "how many", wholeNumberUpTo(MAX_INVITES_AT_ONCE), 1)
    .option("--short", "codes of ten characters, to be typed, instead of UUIDs")
    .option("--link", "print links to the sign-up page instead of codes")
    .option(
      "--group <name>",
      "a group that each new account joins; repeat it for more",
      (name, earlier: string[] = []) => [...earlier, name],
    )
    .option(
      "--days <number>",
      "how long they are valid; by default without end",
      wholeNumberUpTo(3650),
    )
    .addOption(
      new Option("--expires <date>", "or until when, like 2030-12-31")
        .argParser(toExpiry)
        .conflicts("days"),
    )
    .option("--client <id>", "the app that the link leads to, if there are several")
    .option("--email <address>", "also mail them there")
    .addOption(jsonOption())
    .action((options: CreateOptions) => withCore((core) => create(core, options)));
  invite
    .command("list")
    .description("print the open invites, newest first")
    .option("--limit <number>", "at most this many", wholeNumberUpTo(100_000), 1000)
    .addOption(jsonOption())
    .action((options: JsonOption & { limit: number }) =>
      withExistingCore((core) => list(core, options)),
    );
  invite
    .command("withdraw")
    .description("end an unused invite")
    .argument("<code>")
    .action((code: string) =>
      withExistingCore(async (core) => {
        if (!(await withdrawInvite(core, OPERATOR, code)).ok) {
          throw new OperatorError("no unused invite has that code; see: foyer invite list");
        }
        console.log("The invite is withdrawn.");
      }),
    );
  return invite;
}

function toExpiry(text: string): number {
  const { data } = instant("end").safeParse(text);
  if (data === undefined) {
    throw new InvalidArgumentError(
      "Give a date like 2030-12-31, or a time like 2030-12-31T18:00:00Z.",
    );
  }
  return data;
}

async function create(core: Core, options: CreateOptions): Promise<void> {
  const { count, short, group: groups, days, expires, client: clientID, email } = options;
  const expiresAt = days ? core.clock.now() + days * DAY : expires;
  const made = await createInvites(core, OPERATOR, {
    count,
    short,
    groups,
    expiresAt,
    clientID,
    email,
  });
  if (!made.ok) {
    throw new OperatorError(explain(made, options));
  }
  const lines = made.invites.map(({ code, link }) => (options.link ? link : code));
  report(options, made.invites.map(summarizeInvite), lines.join("\n"));
  if (core.settings.signUp === "closed") {
    console.error("Sign-up is closed, so no invite works at present.");
  }
}

function explain(refusal: InviteRefusal, { client, email }: CreateOptions): string {
  switch (refusal.reason) {
    case "unknown_group":
      return `there is no group ${refusal.given}; see: foyer group list`;
    case "client_not_found":
      return `there is no client ${client}; see: foyer client list`;
    case "invalid_email":
      return `${email} is not an email address`;
    case "expiry_passed":
      return "--expires is in the past";
    default:
      return refusal.message;
  }
}

async function list(core: Core, options: JsonOption & { limit: number }): Promise<void> {
  const sort = [{ field: "created", isDescending: true } as const];
  const listed = await listInvites(core, OPERATOR, undefined, {
    page: 1,
    size: options.limit,
    sort,
  });
  if (!listed.ok) {
    throw new OperatorError(listed.message);
  }
  const rows = listed.items.map(({ code = "", expiresAt, groups, permissions, email }) => [
    code,
    toIsoTime(expiresAt) ?? "-",
    groups.map(({ name }) => name).join(", ") || "-",
    permissions.join(" ") || "-",
    email ?? "-",
  ]);
  const table = toColumns([["CODE", "EXPIRES", "GROUPS", "PERMISSIONS", "MAILED TO"], ...rows]);
  report(options, listed.items.map(summarizeInvite), table);
  if (listed.total > rows.length) {
    console.error("There are more; raise --limit.");
  }
}
