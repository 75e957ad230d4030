import { findOnPath } from "../machine.ts";
import type { Program } from "./provide.ts";

export const CURL: Program = {
  name: "curl",
  command: "curl",
  versionFlag: "--version",
  findInstalled: () => findOnPath("curl"),
  debian: { packages: ["curl"], commands: ["/usr/bin/curl"] },
  condaForge: "curl",
  advice: "Install it (`apt install curl`, `dnf install curl`).",
};
