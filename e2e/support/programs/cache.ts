import { spawnSync } from "node:child_process";
import { lstatSync, mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PROJECT, unprivilegedUser } from "../machine.ts";

/** Where fetched programs are kept from one run to the next. */
export function cacheFolder(): string {
  const user = unprivilegedUser();
  // Root starts PostgreSQL as another user, who cannot look into a project under /root.
  if (!user || spawnSync("test", ["-x", PROJECT], user).status === 0) {
    return join(PROJECT, "node_modules", ".cache", "programs");
  }
  const folder = join(tmpdir(), "foyer-programs");
  mkdirSync(folder, { recursive: true, mode: 0o755 });
  // Anyone could have made a folder of this name, and root is about to run what is in it.
  if (lstatSync(folder).uid !== 0) {
    throw new Error(`${folder} belongs to another user. Remove it.`);
  }
  return folder;
}
