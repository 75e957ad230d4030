import { rmSync } from "node:fs";
import { build } from "esbuild";

// Node takes longer to find two hundred small modules than to run them, so Foyer's own are joined.
// Dependencies stay as they are installed, and what is imported late stays late.
rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { foyer: "src/cli/main.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
});
