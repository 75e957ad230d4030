import { defineConfig } from "playwright/test";

export default defineConfig({
  testDir: "e2e/journeys",
  globalSetup: ["./e2e/support/chromium-setup.ts", "./e2e/support/nginx-setup.ts"],
  forbidOnly: true,
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 10_000 },
  reporter: "list",
  use: { locale: "en-GB", ignoreHTTPSErrors: true, screenshot: "only-on-failure" },
  projects: [
    { name: "scripts on", grepInvert: /@bare/ },
    {
      name: "scripts off",
      use: { javaScriptEnabled: false },
      grepInvert: /@scripts/,
      // These are about redirects and cookies between sites, in which no script has a part, or about
      // the console, whose forms `every-form` sends without scripts.
      testIgnore: /\/(?:nginx|own-form|upstream|console|setting-up)\.spec\.ts$/,
    },
  ],
});
