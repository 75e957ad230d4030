import { findOnPath } from "../machine.ts";
import type { Program } from "./provide.ts";

export const GITEA: Program = {
  name: "Gitea",
  command: "gitea",
  versionFlag: "--version",
  findInstalled: () => findOnPath("gitea"),
  condaForge: "gitea",
  advice: "Install Gitea (`brew install gitea`), or micromamba to fetch it.",
};
