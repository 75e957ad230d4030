import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright";
import { findOnPath, PROJECT } from "../machine.ts";
import { type Program, starts } from "./provide.ts";

export const CHROMIUM: Program = {
  name: "Chromium",
  command: "chromium-headless-shell",
  versionFlag: "--version",
  findInstalled: () =>
    findOnPath("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome") ??
    findPlaywrights(),

  download() {
    const cli = join(PROJECT, "node_modules", "playwright", "cli.js");
    spawnSync(process.execPath, [cli, "install", "--no-shell", "chromium"], { timeout: 300_000 });
    const path = findPlaywrights();
    if (!path) {
      throw new Error("Playwright got no browser that starts here.");
    }
    return path;
  },

  debian: {
    packages: ["chromium-headless-shell", "chromium-common", "fonts-liberation"],
    commands: ["/usr/lib/chromium/chromium-headless-shell"],
    prepare(root) {
      const file = join(root, "fonts.conf");
      const folders = `<dir>${root}/usr/share/fonts</dir><cachedir>${root}/font-cache</cachedir>`;
      writeFileSync(file, `<fontconfig>${folders}</fontconfig>`);
      return { FONTCONFIG_FILE: file };
    },
  },
  advice: "Install Chromium or Chrome, and set CHROMIUM_PATH if it is not on the PATH.",
};

function findPlaywrights(): string | undefined {
  const path = chromium.executablePath();
  // Elsewhere it brings its libraries, and on Windows asking for the version opens a window.
  const isUsable = process.platform === "linux" ? starts(CHROMIUM, path) : existsSync(path);
  return isUsable ? path : undefined;
}
