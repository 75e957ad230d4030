import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PROJECT } from "../support/machine.ts";

export const DAY = 86_400_000;

const PRELOAD = pathToFileURL(join(PROJECT, "e2e", "formats", "shift-clock.js"));

/** A clock that runs on from `time`. A process that is given its `env` goes by it too. */
export function clockFrom(time) {
  const shift = time - Date.now();
  return {
    now: () => Date.now() + shift,
    env: { NODE_OPTIONS: `--import=${PRELOAD}`, TEST_CLOCK_SHIFT: `${shift}` },
  };
}
