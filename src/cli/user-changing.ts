import { Command } from "commander";
import type { Core } from "../core/core.ts";
import { describeAccount } from "../core/features/account/account-details.ts";
import { labelOf } from "../core/model/account.ts";
import type { Success } from "../core/outcome.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { ACCOUNT_HELP } from "./help.ts";
import { type JsonOption, jsonOption, report } from "./terminal.ts";
import { accountNamed } from "./user-reading.ts";
import { explain, type UserRefusal } from "./user-refusals.ts";
import { withExistingCore } from "./with-core.ts";

/** `more` are the arguments after the account. */
export type Change<Options> = (
  core: Core,
  uuid: string,
  options: Options,
  more: string[],
) => Promise<Success | UserRefusal>;

/** A command that changes one account, and prints it as it is afterwards. */
export function changing<Options extends JsonOption>(
  name: string,
  help: { summary: string; description: string },
  done: string | ((options: Options) => string),
  change: Change<Options>,
): Command {
  const command = new Command(name);
  const run = async (core: Core): Promise<void> => {
    const [identifier = "", ...more] = command.args;
    const options = command.opts() as Options;
    const account = await accountNamed(core, identifier);
    const outcome = await change(core, account.uuid, options, more);
    if (!outcome.ok) {
      throw new OperatorError(explain(outcome, identifier));
    }
    const text = `${typeof done === "string" ? done : done(options)} ${labelOf(account)}`;
    report(options, await describeAccount(core, await accountNamed(core, account.uuid)), text);
  };
  return command
    .summary(help.summary)
    .description(help.description)
    .argument("<account>", ACCOUNT_HELP)
    .addOption(jsonOption())
    .action(() => withExistingCore(run));
}
