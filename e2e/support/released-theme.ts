import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { PROJECT } from "./machine.ts";

/** The first release's `views` and `public`, unchanged. */
const ARCHIVE = join(PROJECT, "e2e/formats/themes/0.1.0.tar.gz");

/** Fills a folder with a theme that was begun by copying these paths from that release. */
export function copyReleasedTheme(folder, paths) {
  execFileSync("tar", ["-xzf", ARCHIVE, "-C", folder, ...paths]);
  return folder;
}
