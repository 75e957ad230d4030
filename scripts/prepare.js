// npm runs this after it has installed a clone's dependencies, and before it packs Foyer.
import { existsSync } from "node:fs";

if (process.env.npm_config_global === "true" && !existsSync("node_modules/esbuild")) {
  // For a git URL, npm passes --global on to the install in its temporary clone. That one then gets no
  // build tools, and writes into the very folder that the first is filling.
  console.error(
    "npm cannot build Foyer during a global install. Pack it first, with npm pack GIT-URL or with " +
      "npm pack in a clone, and then run: npm install --global ./foyer-idp-*.tgz",
  );
  process.exit(1);
}

// install-missing.js sets this. Its callers build for themselves, and a server may be using `dist`.
if (!process.env.SKIP_FOYER_BUILD) {
  await import("./build.js");
}
