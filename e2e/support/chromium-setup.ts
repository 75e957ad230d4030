import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright";
import { findOnPath, PROJECT, removeFolder } from "./machine.ts";

const UNPACKED = join(PROJECT, "node_modules", ".cache", "chromium");
const LAUNCHER = join(UNPACKED, "chromium");

/** Leaves the browser's path in CHROMIUM_PATH, for the workers. */
export default function setup() {
  process.env.CHROMIUM_PATH ||=
    findOnPath("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome") ??
    [LAUNCHER, chromium.executablePath()].find(starts) ??
    downloadWithPlaywright() ??
    unpackDebianPackage();
}

/** A downloaded browser may lack the system libraries that it needs. */
function starts(browser) {
  return (
    existsSync(browser) &&
    (process.platform !== "linux" || spawnSync(browser, ["--version"]).status === 0)
  );
}

function downloadWithPlaywright() {
  console.log("No Chromium on this machine; trying Playwright's download.");
  const cli = join(PROJECT, "node_modules", "playwright", "cli.js");
  spawnSync(process.execPath, [cli, "install", "--no-shell", "chromium"], { timeout: 300_000 });
  return [chromium.executablePath()].find(starts);
}

/** Unpacked beside the project, not installed: that needs no root and leaves the system alone. */
function unpackDebianPackage() {
  if (!findOnPath("apt-get")) {
    throw new Error("Could not get Chromium. Install it, or set CHROMIUM_PATH.");
  }
  console.log("That did not work; fetching Debian's package.");
  const [apt, root] = [join(UNPACKED, "apt"), join(UNPACKED, "root")];
  const archives = join(apt, "archives");
  mkdirSync(join(apt, "lists", "partial"), { recursive: true });
  mkdirSync(join(archives, "partial"), { recursive: true });

  const options = [`Dir::State::Lists=${apt}/lists`, `Dir::Cache=${apt}`, "Debug::NoLocking=1"];
  const aptGet = (...words) =>
    execFileSync("apt-get", ["-qq", ...options.flatMap((option) => ["-o", option]), ...words]);
  aptGet("update");
  aptGet(
    "install",
    "--download-only",
    "--no-install-recommends",
    "--reinstall",
    "chromium-headless-shell",
    "chromium-common",
    "fonts-liberation",
  );
  for (const archive of readdirSync(archives).filter((name) => name.endsWith(".deb"))) {
    execFileSync("dpkg-deb", ["--extract", join(archives, archive), root]);
  }
  removeFolder(apt);

  const fonts = join(UNPACKED, "fonts.conf");
  writeFileSync(
    fonts,
    `<fontconfig><dir>${root}/usr/share/fonts</dir><cachedir>${UNPACKED}/fonts</cachedir></fontconfig>`,
  );
  const script = [
    "#!/bin/sh",
    `for folder in "${root}"/lib/*-linux-gnu "${root}"/usr/lib/*-linux-gnu "${root}"/usr/lib/*-linux-gnu/*/; do`,
    '  export LD_LIBRARY_PATH="$LD_LIBRARY_PATH$folder:"',
    "done",
    `FONTCONFIG_FILE="${fonts}" exec "${root}/usr/lib/chromium/chromium-headless-shell" "$@"`,
  ];
  writeFileSync(LAUNCHER, script.join("\n"), { mode: 0o755 });
  return LAUNCHER;
}
