import { existsSync } from "node:fs";
import { findOnPath } from "../machine.ts";
import type { Program } from "./provide.ts";

export const NGINX: Program = {
  name: "nginx",
  command: "nginx",
  versionFlag: "-v",
  // On Debian, only root has this folder on the PATH.
  findInstalled: () => findOnPath("nginx") ?? ["/usr/sbin/nginx"].find(existsSync),
  debian: { packages: ["nginx"], commands: ["/usr/sbin/nginx"] },
  condaForge: "nginx",
  advice: "Install nginx (`brew install nginx`, `dnf install nginx`), or micromamba to fetch it.",
};
