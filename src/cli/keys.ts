import { Command } from "commander";
import { listKeys, retireKey, rotateKey } from "../core/services/keys/manage-keys.ts";
import { toIsoTime } from "../platform/clock.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { withExistingCore } from "./with-core.ts";

const REFUSALS = {
  not_found: "no key has this ID; see: foyer keys list",
  key_in_use: "this key signs new tokens; first run: foyer keys rotate",
};

export function keysCommand(): Command {
  const keys = new Command("keys").description("manage the keys that sign tokens");
  keys.command("list").description("print each key's ID, state and age, newest first").action(list);
  keys
    .command("rotate")
    .description("sign with a new key from now on, and print its ID; earlier ones stay in the JWKS")
    .action(() => withExistingCore(async (core) => console.log(await rotateKey(core))));
  keys
    .command("retire")
    .description("take an earlier key out of the JWKS, so that its tokens no longer verify")
    .argument("<kid>", "its ID")
    .action(retire);
  return keys;
}

function list(): Promise<void> {
  return withExistingCore(async (core) => {
    for (const { kid, state, createdAt } of await listKeys(core)) {
      console.log(`${kid}  ${state.padEnd(9)}  ${toIsoTime(createdAt)}`);
    }
  });
}

function retire(kid: string): Promise<void> {
  return withExistingCore(async (core) => {
    const outcome = await retireKey(core, kid);
    if (!outcome.ok) {
      throw new OperatorError(REFUSALS[outcome.reason]);
    }
  });
}
