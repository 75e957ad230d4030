import { execFileSync } from "node:child_process";

/** Leaves the package's commands in `folder`/bin. */
export function installFromCondaForge(name: string, folder: string): undefined {
  const channel = ["--override-channels", "--channel", "conda-forge"];
  execFileSync("micromamba", ["create", "--yes", "--quiet", "--prefix", folder, ...channel, name], {
    stdio: "pipe",
  });
}
