import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

// Node takes longer to find hundreds of small modules than to run them. So Foyer's own are joined,
// with the two libraries that have the most. What is imported late stays late.
const JOINED = { zod: "LICENSE", jose: "LICENSE.md" };

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { foyer: "src/cli/main.ts", "hash-worker": "src/core/passwords/hash-worker.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  external: Object.keys(dependencies).filter((name) => !(name in JOINED)),
  platform: "node",
  format: "esm",
  target: "node20",
});

const licences = Object.entries(JOINED).map(
  ([name, file]) => `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, "utf8")}`,
);
writeFileSync("dist/LICENSES.txt", licences.join("\n\n"));
