import { findOnPath } from "../machine.ts";
import type { Program } from "./provide.ts";

export const OAUTH2_PROXY: Program = {
  name: "oauth2-proxy",
  command: "oauth2-proxy",
  versionFlag: "--version",
  findInstalled: () => findOnPath("oauth2-proxy"),
  condaForge: "oauth2-proxy",
  advice: "Install oauth2-proxy (`brew install oauth2_proxy`), or micromamba to fetch it.",
};
