// npm runs this after it has installed a clone's dependencies, and before it packs Foyer.

// install-missing.js sets this. Its callers build for themselves, and a server may be using `dist`.
if (!process.env.SKIP_FOYER_BUILD) {
  await import("./build.js");
}
