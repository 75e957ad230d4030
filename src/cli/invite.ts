import { Command, InvalidArgumentError } from "commander";
import { createInvites, MAX_INVITES_AT_ONCE } from "../core/invites/invites.ts";
import { withCore } from "./with-core.ts";

export function inviteCommand(): Command {
  const invite = new Command("invite").description("manage invites");
  invite
    .command("create")
    .description("make invites and print their codes, one per line")
    .option("--count <number>", "how many", parseCount, 1)
    .option("--short", "codes of ten characters, to be typed, instead of UUIDs")
    .action((wanted: { count: number; short?: boolean }) =>
      withCore(async (core) => {
        const invites = await createInvites(core, wanted);
        console.log(invites.map(({ code }) => code).join("\n"));
      }),
    );
  return invite;
}

function parseCount(text: string): number {
  const count = /^\d+$/.test(text) ? Number(text) : 0;
  if (count < 1 || count > MAX_INVITES_AT_ONCE) {
    throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_INVITES_AT_ONCE}.`);
  }
  return count;
}
