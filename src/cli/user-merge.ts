import { Command } from "commander";
import type { Core } from "../core/core.ts";
import {
  describeMerge,
  mergeAccounts,
  previewMerge,
} from "../core/features/support/merge/merge-accounts.ts";
import { type MergePlan, notesOf } from "../core/features/support/merge/plan-merge.ts";
import { labelOf } from "../core/model/account.ts";
import { OPERATOR } from "../core/model/actor.ts";
import type { MergeNote } from "../core/model/merge.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { examples } from "./help.ts";
import { askFirst, type JsonOption, jsonOption, printable, report, yesOption } from "./terminal.ts";
import { accountNamed } from "./user-reading.ts";
import { withExistingCore } from "./with-core.ts";

interface Options extends JsonOption {
  dryRun?: boolean;
  yes?: boolean;
}

const HEADINGS: [MergeNote["fate"], string][] = [
  ["moves", "Moves"],
  ["dropped", "Does not move"],
  ["warning", "Warnings"],
];

export function mergeCommand(): Command {
  return new Command("merge")
    .summary("Merge one account into another")
    .description(
      "Move one account's sign-in methods and groups to another account, and erase the " +
        "first. This cannot be undone.",
    )
    .argument("<from>", "The email address, username or ID of the account to erase.")
    .argument("<into>", "The email address, username or ID of the account to keep.")
    .option("--dry-run", "Print what would happen, but change nothing.")
    .addHelpText("after", examples("user merge ada.old@example.com ada@example.com --dry-run"))
    .addOption(yesOption())
    .addOption(jsonOption())
    .action((from: string, into: string, options: Options) =>
      withExistingCore((core) => merge(core, from, into, options)),
    );
}

async function merge(core: Core, from: string, into: string, options: Options): Promise<void> {
  const request = {
    from: (await accountNamed(core, from)).uuid,
    into: (await accountNamed(core, into)).uuid,
  };
  const previewed = await previewMerge(core, OPERATOR, request);
  if (!previewed.ok) {
    throw notMerged([previewed.message]);
  }
  const { plan } = previewed;
  const names = `${labelOf(plan.from)} into ${labelOf(plan.into)}`;
  const obstacles = notesOf(plan, "obstacle").map(({ text }) => text);
  if (options.dryRun) {
    const heading = `Dry run of merging ${names}. Nothing is changed.`;
    report(options, describeMerge(plan, false), inWords(heading, plan));
  }
  if (obstacles.length > 0) {
    throw notMerged(obstacles);
  }
  if (options.dryRun) {
    return;
  }

  const question = `${inWords(`Merging ${names}:`, plan)}\n\nThis cannot be undone. Merge them?`;
  await askFirst(printable(question), options, "nothing was merged");
  const merged = await mergeAccounts(core, OPERATOR, { ...request, tag: plan.tag });
  if (!merged.ok) {
    throw notMerged([merged.message]);
  }
  const wasShown = process.stdin.isTTY && !options.yes;
  const text = wasShown ? `Merged ${names}` : inWords(`Merged ${names}`, plan);
  report(options, describeMerge(merged.plan, true), text);
}

function notMerged(causes: string[]): OperatorError {
  return new OperatorError(printable(`nothing was merged. ${causes.join(". ")}.`));
}

function inWords(heading: string, plan: MergePlan): string {
  const lists = HEADINGS.flatMap(([fate, title]) => {
    const lines = notesOf(plan, fate).map(({ text }) => `  ${text.replaceAll("\n", " ")}`);
    return lines.length > 0 ? [[`${title}:`, ...lines].join("\n")] : [];
  });
  return [heading, ...lists].join("\n\n");
}
