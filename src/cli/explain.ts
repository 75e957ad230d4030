import { Command } from "commander";
import type { Core } from "../core/core.ts";
import {
  describeExplanation,
  describeRefusal,
  explainSignIn,
  summaryOf,
} from "../core/features/support/explain/explain-sign-in.ts";
import {
  type ExplainedStep,
  type Explanation,
  stopsOf,
  type Verdict,
} from "../core/features/support/explain/explanation.ts";
import { OPERATOR } from "../core/model/actor.ts";
import { toIsoTime } from "../platform/clock.ts";
import { foyerCommand } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { ACCOUNT_HELP, examples } from "./help.ts";
import { type JsonOption, jsonOption, report, toColumns } from "./terminal.ts";
import { accountNamed } from "./user-reading.ts";
import { withExistingCore } from "./with-core.ts";

interface Options extends JsonOption {
  client?: string;
  method?: string;
}

const MARKS: Record<Verdict, string> = { pass: "ok  ", ask: "ask ", warn: "warn", stop: "STOP" };

/** By reason, the command that fixes it. The account's ID follows. */
const COMMANDS: Partial<Record<string, string>> = {
  account_blocked: "user unblock",
  locked_out: "user unlock",
  no_sign_in_method: "user reset-password",
  totp_required: "user remove-second-factor",
};

export function explainCommand(): Command {
  return new Command("explain")
    .summary("Explain why an account can or cannot sign in")
    .description(
      "Show step by step whether an account can sign in, what stops it, and how to fix that. " +
        "This needs no password and changes nothing. The exit code is 0 whatever the verdict " +
        "is, and 1 if the account, client or method is unknown.",
    )
    .argument("<account>", ACCOUNT_HELP)
    .option("--client <id>", "The app to sign in to. The default is Foyer's own account page.")
    .option(
      "--method <name>",
      "The sign-in method to try, such as password or passkey. The default is the account's " +
        "method that gets furthest.",
    )
    .addHelpText("after", examples("explain ada@example.com --client wiki"))
    .addOption(jsonOption())
    .action((identifier: string, options: Options) =>
      withExistingCore((core) => explain(core, identifier, options)),
    );
}

async function explain(core: Core, identifier: string, options: Options): Promise<void> {
  const { uuid: accountID } = await accountNamed(core, identifier);
  const { client: clientID, method } = options;
  const explained = await explainSignIn(core, OPERATOR, { accountID, clientID, method });
  if (!explained.ok) {
    throw new OperatorError(
      explained.reason === "client_not_found"
        ? `there is no client ${clientID}; see: ${foyerCommand("client list")}`
        : explained.message,
    );
  }
  report(options, describeExplanation(core, explained), inWords(core, explained));
}

function inWords(core: Core, explanation: Explanation): string {
  const { steps, methods, refusals, mails } = explanation;
  const methodRows = methods.map((one) => [
    one.method ?? "",
    stopsOf(one)[0]?.text ?? "Gets them in.",
  ]);
  const refusalRows = refusals
    .map(describeRefusal)
    .map(({ at, reason, clientID, ipAddress, times }) => [
      at,
      reason.replaceAll("_", " ") + (times > 1 ? `, ${times} times` : ""),
      clientID ?? "-",
      ipAddress ?? "-",
    ]);
  const mailRows = mails.map(({ createdAt, kind, to, fate, cause }) => [
    toIsoTime(createdAt),
    kind,
    to ?? "-",
    fate.replaceAll("_", " ") + (cause ? `: ${cause}` : ""),
  ]);
  return [
    summaryOf(core, explanation),
    steps.flatMap((step) => linesOf(step, explanation)).join("\n"),
    section("Sign-in methods", methodRows),
    section("Recent refusals", refusalRows),
    section("Recent mails", mailRows),
  ].join("\n\n");
}

function linesOf(step: ExplainedStep, { account }: Explanation): string[] {
  const { verdict, title, text, remedy, reason } = step;
  const isInVain =
    account.state === "deleted" || (reason === "no_sign_in_method" && !account.email);
  const command = !isInVain && COMMANDS[reason ?? ""];
  const advice = [remedy, command && foyerCommand(`${command} ${account.uuid}`)].filter(Boolean);
  return [`${MARKS[verdict]}  ${title}: ${text}`, ...advice.map((line) => `      ${line}`)].map(
    (line) => line.replaceAll("\n", " "),
  );
}

function section(title: string, rows: string[][]): string {
  return rows.length > 0
    ? `${title}:\n${toColumns(rows.map((row) => ["", ...row]))}`
    : `${title}: none`;
}
