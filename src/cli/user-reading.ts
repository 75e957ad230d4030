import { Command, Option } from "commander";
import type { Core } from "../core/core.ts";
import {
  type AccountDetails,
  describeAccount,
  readAccountDetails,
} from "../core/features/account/account-details.ts";
import { searchAccounts } from "../core/features/administration/search-accounts.ts";
import { type Account, summarizeAccount } from "../core/model/account.ts";
import { OPERATOR } from "../core/model/actor.ts";
import { holdsAdminPermission } from "../core/services/permissions/permissions.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { ACCOUNT_HELP, examples } from "./help.ts";
import { type JsonOption, jsonOption, report, toColumns, wholeNumberUpTo } from "./terminal.ts";
import { explain } from "./user-refusals.ts";
import { withExistingCore } from "./with-core.ts";

interface ListOptions extends JsonOption {
  state?: Account["state"];
  limit: number;
}

export async function accountNamed(core: Core, identifier: string): Promise<AccountDetails> {
  const read = await readAccountDetails(core, OPERATOR, identifier);
  if (!read.ok) {
    throw new OperatorError(explain(read, identifier));
  }
  return read.account;
}

export function listCommand(): Command {
  return new Command("list")
    .summary("List or search accounts")
    .description("List accounts, newest first.")
    .addHelpText("after", examples("user list ada --state blocked"))
    .argument(
      "[search...]",
      "List only accounts whose email address, username or name has words that begin with " +
        "these.",
    )
    .addOption(
      new Option("--state <state>", "List only accounts in this state.").choices([
        "active",
        "inactive",
        "blocked",
      ]),
    )
    .option("--limit <number>", "List at most this many accounts.", wholeNumberUpTo(100_000), 1000)
    .addOption(jsonOption())
    .action((words: string[], options: ListOptions) =>
      withExistingCore((core) => list(core, words.join(" "), options)),
    );
}

async function list(core: Core, text: string, options: ListOptions): Promise<void> {
  const found = await searchAccounts(core, OPERATOR, { text, state: options.state }, options.limit);
  if (!found.ok) {
    throw new OperatorError(explain(found, text));
  }
  const rows = found.accounts.map((account) => [
    account.uuid,
    account.state +
      (holdsAdminPermission(account)
        ? ", admin"
        : account.adminRole
          ? `, ${account.adminRole}`
          : ""),
    account.email ?? "-",
    account.username ?? "-",
    account.name ?? "-",
  ]);
  const table = toColumns([["ID", "STATE", "ADDRESS", "USERNAME", "NAME"], ...rows]);
  report(options, found.accounts.map(summarizeAccount), table);
  if (found.next || found.isPartial) {
    console.error("There are more accounts; narrow the search, or raise --limit.");
  }
}

export function showCommand(): Command {
  return new Command("show")
    .summary("Show one account")
    .description("Show one account with its sign-in methods and devices.")
    .argument("<account>", ACCOUNT_HELP)
    .addOption(jsonOption())
    .action((identifier: string, options: JsonOption) =>
      withExistingCore(async (core) => {
        const facts = await describeAccount(core, await accountNamed(core, identifier));
        report(options, facts, toColumns(Object.entries(facts).flatMap(toRows)));
      }),
    );
}

/** A list has a row for each item. */
function toRows([name, value]: [string, unknown]): string[][] {
  if (name === "attributes") {
    return Object.entries(Object(value)).map(([key, one]) => [`${name}.${key}`, String(one)]);
  }
  const inWords = (item: unknown): string =>
    typeof item === "object" && item !== null
      ? Object.values(item).flat().filter(Boolean).join(", ")
      : String(item ?? "-");
  const [first, ...more] = [value].flat();
  return [[name, inWords(first)], ...more.map((item) => ["", inWords(item)])];
}
