import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { removeFolder } from "../machine.ts";

export interface DebianBuild {
  /** What these depend on comes with them, unless the machine has it. */
  packages: string[];
  /** Where the packages would install them. A `*` stands for a version. */
  commands: string[];
  /** Readies the files under `root`, and returns the variables that the commands need. */
  prepare?(root: string): Record<string, string>;
}

/**
 * Leaves the commands in `folder`/bin. The packages are unpacked, not installed: that needs no root
 * and leaves the system alone.
 */
export function unpackFromDebian(build: DebianBuild, folder: string): undefined {
  const [apt, root, bin] = [join(folder, "apt"), join(folder, "root"), join(folder, "bin")];
  for (const archive of download(build.packages, apt)) {
    execFileSync("dpkg-deb", ["--extract", archive, root]);
  }
  removeFolder(apt);

  // Written last, so that an interrupted fetch counts as none.
  mkdirSync(bin);
  const variables = build.prepare?.(root) ?? {};
  for (const command of build.commands) {
    writeFileSync(join(bin, basename(command)), launcher(root, command, variables), {
      mode: 0o755,
    });
  }
}

/** From the machine's own sources, with lists and a cache in `apt`. Returns the archives' paths. */
function download(packages: string[], apt: string): string[] {
  const [archives, settings] = [join(apt, "archives"), join(apt, "apt.conf")];
  mkdirSync(join(apt, "lists", "partial"), { recursive: true });
  mkdirSync(join(archives, "partial"), { recursive: true });
  const lines = [
    `Dir::State::Lists "${apt}/lists";`,
    `Dir::Cache "${apt}";`,
    `Dir::Cache::Archives "${archives}";`,
    'Debug::NoLocking "true";',
    // The machine's hooks would work on its own lists and cache.
    "#clear APT::Update::Pre-Invoke;",
    "#clear APT::Update::Post-Invoke;",
    "#clear APT::Update::Post-Invoke-Success;",
  ];
  writeFileSync(settings, `${lines.join("\n")}\n`);

  const common = ["-qq", "--config-file", settings];
  // This fails if any source does, even one that has none of these packages.
  spawnSync("apt-get", [...common, "update"], { stdio: ["ignore", "ignore", "inherit"] });
  const install = ["install", "--download-only", "--no-install-recommends", "--reinstall"];
  execFileSync("apt-get", [...common, ...install, ...packages], { stdio: "pipe" });
  return readdirSync(archives)
    .filter((name) => name.endsWith(".deb"))
    .map((name) => join(archives, name));
}

function launcher(root: string, command: string, variables: Record<string, string>): string {
  const quoted = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;
  return [
    "#!/bin/sh",
    `root=${quoted(root)}`,
    'for folder in "$root"/lib/*-linux-gnu "$root"/usr/lib/*-linux-gnu "$root"/usr/lib/*-linux-gnu/*/; do',
    `  export LD_LIBRARY_PATH="\${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}$folder"`,
    "done",
    ...Object.entries(variables).map(([name, value]) => `export ${name}=${quoted(value)}`),
    `exec "$root"${command} "$@"`,
  ].join("\n");
}
