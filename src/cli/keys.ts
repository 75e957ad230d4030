import { Command } from "commander";
import {
  listKeys,
  otherKidsOf,
  type Rotation,
  retireKey,
  rotateKey,
} from "../core/services/keys/manage-keys.ts";
import { SECOND, toIsoTime } from "../platform/clock.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { importKeyCommand } from "./keys-import.ts";
import { shellWord } from "./terminal.ts";
import { withExistingCore } from "./with-core.ts";

const REFUSALS = {
  not_found: "no key has this ID; see: foyer keys list",
  key_in_use: "this key signs new tokens; first run: foyer keys rotate",
};

export function keysCommand(): Command {
  const keys = new Command("keys").description("manage the keys that sign tokens");
  keys
    .command("list")
    .description("print each key's ID, state and age, the signing key first")
    .action(list);
  keys
    .command("rotate")
    .description(
      "sign with the next key from now on, and print its ID; earlier ones stay in the JWKS",
    )
    .option("--fresh", "after a leak: retire the next key too, and sign with a wholly new one")
    .action(rotate);
  keys
    .command("retire")
    .description("take a key out of the JWKS, so that its tokens no longer verify")
    .argument("<kid>", "its ID")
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
        earlier.map(({ kid }) => `  foyer keys retire -- ${shellWord(kid)}`).join("\n"),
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
          "In that case, run: foyer keys rotate --fresh",
      );
    }
  });
}
