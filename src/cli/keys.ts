import { Command } from "commander";
import {
  listKeys,
  otherKidsOf,
  type Rotation,
  retireKey,
  rotateKey,
} from "../core/services/keys/manage-keys.ts";
import { SECOND, toIsoTime } from "../platform/clock.ts";
import { foyerCommand, shellWord } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { examples } from "./help.ts";
import { importKeyCommand } from "./keys-import.ts";

import { withExistingCore } from "./with-core.ts";

const REFUSALS = {
  not_found: `no key has this ID; see: ${foyerCommand("keys list")}`,
  key_in_use: `this key signs new tokens; first run: ${foyerCommand("keys rotate")}`,
};

export function keysCommand(): Command {
  const keys = new Command("keys")
    .summary("Manage the keys that sign tokens")
    .description(
      "Manage the keys that sign tokens. Foyer signs with one RSA key, and publishes the " +
        "next one in its JWKS in advance.",
    );
  keys
    .command("list")
    .summary("List the signing keys")
    .description(
      "List the keys, with the signing key first. Each line has the key's ID, its state " +
        "(signing, next, published or retired), and when it began to sign or, if it never has, " +
        "when it was published.",
    )
    .action(list);
  keys
    .command("rotate")
    .summary("Switch to the next signing key")
    .description(
      "Sign with the next key from now on, on every node, and publish a new next key. The " +
        "command prints the ID of the key that now signs. Earlier keys stay in the JWKS, so " +
        "their tokens still verify. Leave ten minutes between two rotations, so that services " +
        "have seen the next key.",
    )
    .option(
      "--fresh",
      "Sign with a brand-new key, and replace the next key too. Use this after a leak. The " +
        "command then prints a line to run for retiring each earlier key.",
    )
    .action(rotate);
  keys
    .command("retire")
    .summary("Remove a key from the JWKS")
    .description(
      "Remove a key from the JWKS, so that its tokens no longer verify. The signing key " +
        "cannot be retired: rotate first. If you retire the next key, Foyer replaces it.",
    )
    .argument("<kid>", 'The key\'s ID. If it begins with a hyphen, put "--" before it.')
    .addHelpText("after", examples("keys retire 2019-main"))
    .action(retire);
  keys.addCommand(importKeyCommand());
  return keys;
}

function list(): Promise<void> {
  return withExistingCore(async (core) => {
    const keys = await listKeys(core);
    const width = Math.max(...keys.map(({ kid }) => kid.length));
    for (const { kid, state, since } of keys) {
      console.log(`${kid.padEnd(width)}  ${state.padEnd(9)}  ${toIsoTime(since)}`);
    }
  });
}

function rotate({ fresh = false }: { fresh?: boolean }): Promise<void> {
  return withExistingCore(async (core) => {
    const rotation = await rotateKey(core, { isFresh: fresh });
    console.log(rotation.kid);
    if (rotation.mayBeUnknown) {
      console.error(unknownKeyWarning(rotation));
    }
    if (fresh) {
      const earlier = (await listKeys(core)).filter(({ state }) => state === "published");
      console.error("Tokens of earlier keys still verify. Retire each one that has leaked:");
      console.error(
        earlier
          .map(({ kid }) => `  ${foyerCommand(`keys retire -- ${shellWord(kid)}`)}`)
          .join("\n"),
      );
    }
  });
}

function unknownKeyWarning({ publishedFor }: Rotation): string {
  return (
    `This key has been in the JWKS for only ${Math.round(publishedFor / SECOND)} s. ` +
    "A service refuses its tokens until it fetches the JWKS again, which jose does within 30 s."
  );
}

function retire(kid: string): Promise<void> {
  return withExistingCore(async (core) => {
    const outcome = await retireKey(core, kid);
    if (!outcome.ok) {
      throw new OperatorError(REFUSALS[outcome.reason]);
    }
    const others = await otherKidsOf(core, kid);
    if (others.length > 0) {
      console.error(`The same key is still in the JWKS as: ${others.join(", ")}`);
    }
    if (outcome.wasStoredWithSigningKey) {
      console.error(
        "If this key has leaked, so may the signing key, which was stored beside it. " +
          `In that case, run: ${foyerCommand("keys rotate --fresh")}`,
      );
    }
  });
}
