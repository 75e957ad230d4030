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
import { foyerCommand } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { examples } from "./help.ts";
import { type JsonOption, jsonOption, report, toColumns, wholeNumberUpTo } from "./terminal.ts";
import { settingsAsServed, withCore, withExistingCore } from "./with-core.ts";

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
  const invite = new Command("invite")
    .summary("Manage invites")
    .description("Manage invites. Each invite lets one person create an account.");
  invite
    .command("create")
    .summary("Create invites")
    .description(
      "Create invites and print their codes, one per line. Each invite creates one account, " +
        "and does nothing for someone who already has one. While sign-up is closed, no invite " +
        "works.",
    )
    .option(
      "--count <number>",
      `How many invites to create, up to ${MAX_INVITES_AT_ONCE.toLocaleString("en")}.`,
      wholeNumberUpTo(MAX_INVITES_AT_ONCE),
      1,
    )
    .option("--short", "Use codes of ten characters, which are easy to type, instead of UUIDs.")
    .option("--link", "Print links to the sign-up page instead of codes.")
    .option(
      "--group <name>",
      "A group that the new account joins, by name or ID. Repeat the option for more groups.",
      (name, earlier: string[] = []) => [...earlier, name],
    )
    .option(
      "--days <number>",
      "How many days the invites are valid. By default they do not expire.",
      wholeNumberUpTo(3650),
    )
    .addOption(
      new Option(
        "--expires <date>",
        "When the invites expire, like 2030-12-31 or 2030-12-31T18:00:00Z. A date without a " +
          "time lasts to the end of that day, in UTC. Use either this or --days.",
      )
        .argParser(toExpiry)
        .conflicts("days"),
    )
    .option(
      "--client <id>",
      "The app that the link leads to. The default is the only app, if there is just one, " +
        "and otherwise Foyer's own page.",
    )
    .option("--email <address>", "Also mail the invites to this email address.")
    .addHelpText("after", examples("invite create --link --group staff --days 14"))
    .addOption(jsonOption())
    .action((options: CreateOptions) =>
      withCore((core) => create(core, options), settingsAsServed),
    );
  invite
    .command("list")
    .summary("List the open invites")
    .description("List the invites that can still be used, newest first.")
    .option("--limit <number>", "List at most this many invites.", wholeNumberUpTo(100_000), 1000)
    .addOption(jsonOption())
    .action((options: JsonOption & { limit: number }) =>
      withExistingCore((core) => list(core, options), settingsAsServed),
    );
  invite
    .command("withdraw")
    .summary("Withdraw an unused invite")
    .description("Withdraw an unused invite, so that its code and link no longer work.")
    .argument("<code>", "The invite's code.")
    .action((code: string) =>
      withExistingCore(async (core) => {
        if (!(await withdrawInvite(core, OPERATOR, code)).ok) {
          throw new OperatorError(
            `no unused invite has that code; see: ${foyerCommand("invite list")}`,
          );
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
      "Expected a date like 2030-12-31, or a time like 2030-12-31T18:00:00Z.",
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
      return `there is no group ${refusal.given}; see: ${foyerCommand("group list")}`;
    case "client_not_found":
      return `there is no client ${client}; see: ${foyerCommand("client list")}`;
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
    console.error("There are more invites; raise --limit.");
  }
}
