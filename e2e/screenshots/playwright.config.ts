import { defineConfig } from "playwright/test";

export default defineConfig({
  globalSetup: "../support/chromium-setup.ts",
  outputDir: "../../test-results",
  timeout: 180_000,
  reporter: "list",
  use: { locale: "en-GB", ignoreHTTPSErrors: true },
  projects: [
    { name: "desktop", use: { viewport: { width: 1100, height: 880 } } },
    { name: "phone", use: { viewport: { width: 375, height: 812 }, colorScheme: "dark" } },
  ],
});
