import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** Throws if a file in `folder` holds one of these paths, as an error's text in a row could. */
export function checkPortability(folder, paths) {
  for (const name of readdirSync(folder, { recursive: true })) {
    const file = join(folder, name);
    const path = statSync(file).isFile() && paths.find((one) => readFileSync(file).includes(one));
    if (path) {
      throw new Error(`The fixture's ${name} holds the path ${path}`);
    }
  }
}
