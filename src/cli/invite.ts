import { Command } from "commander";
import {
  createInvites,
  MAX_INVITES_AT_ONCE,
} from "../core/features/administration/create-invites.ts";
import { OPERATOR } from "../core/model/actor.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { wholeNumberUpTo } from "./terminal.ts";
import { withCore } from "./with-core.ts";

export function inviteCommand(): Command {
  const invite = new Command("invite").description("manage invites");
  invite
    .command("create")
    .description("make invites and print their codes, one per line")
    .option("--count <number>", "how many", wholeNumberUpTo(MAX_INVITES_AT_ONCE), 1)
    .option("--short", "codes of ten characters, to be typed, instead of UUIDs")
    .action((wanted: { count: number; short?: boolean }) =>
      withCore(async (core) => {
        const outcome = await createInvites(core, OPERATOR, wanted);
        if (!outcome.ok) {
          throw new OperatorError(`refused: ${outcome.reason}`);
        }
        console.log(outcome.invites.map(({ code }) => code).join("\n"));
      }),
    );
  return invite;
}
