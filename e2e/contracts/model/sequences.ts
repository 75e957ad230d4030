import fc from "fast-check";
import { STEP } from "../../support/totp.ts";
import { ENDING_COMMANDS } from "./commands/endings.ts";
import { FACTOR_COMMANDS } from "./commands/factors.ts";
import { MAILBOX_COMMANDS } from "./commands/mailbox.ts";
import { SIGN_IN_COMMANDS } from "./commands/sign-ins.ts";
import { checkAfterStep } from "./invariants.ts";

/**
 * A command's `targets` are the people or credentials that it can be about just now. Its `run` sends
 * the requests, updates the model, and tells whether it had its effect or was rightly refused.
 * One without a target is skipped, so those that seldom have any are given more `weight`.
 */
export const COMMANDS = [
  ...SIGN_IN_COMMANDS,
  ...FACTOR_COMMANDS,
  ...MAILBOX_COMMANDS,
  ...ENDING_COMMANDS,
];

const oneIn = (count) => fc.nat(count - 1).map((value) => value === count - 1);

const anyChoices = fc.record({
  pick: fc.nat(59),
  withCode: oneIn(3).map((isLeftOut) => !isLeftOut),
  isRestricted: oneIn(3),
  asksAgain: fc.boolean(),
});

class Step {
  constructor(command, choices) {
    this.command = command;
    this.choices = choices;
  }

  check(model) {
    return this.command.targets(model).length > 0;
  }

  async run(model, world) {
    const { command, choices } = this;
    const targets = command.targets(model);
    const target = targets[choices.pick % targets.length];
    this.targetName = target.name;
    if (await command.run(world, target, choices)) {
      world.reached.add(command.name);
    }
    // So that the next step has a new code, and no two things happen at the same time.
    model.clock.advance(STEP + 1000);
    await checkAfterStep(world, target.person ?? target);
  }

  toString() {
    const flags = Object.keys(this.choices).filter((name) => this.choices[name] === true);
    return `\n${this.command.name} (${[this.targetName, ...flags].join(", ")})`;
  }
}

export function sequences(maxCommands) {
  const steps = COMMANDS.flatMap((command) =>
    Array(command.weight).fill(anyChoices.map((choices) => new Step(command, choices))),
  );
  return fc.commands(steps, { maxCommands, size: "max" });
}
