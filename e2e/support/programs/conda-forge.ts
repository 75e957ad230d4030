import { execFileSync } from "node:child_process";

/** Leaves the packages' commands in `folder`/bin. Spaces separate their names. */
export function installFromCondaForge(names: string, folder: string): undefined {
  const channel = ["--override-channels", "--channel", "conda-forge"];
  const create = ["create", "--yes", "--quiet", "--prefix", folder];
  execFileSync("micromamba", [...create, ...channel, ...names.split(" ")], { stdio: "pipe" });
}
