import { defineConfig } from "playwright/test";

export default defineConfig({
  globalSetup: "../support/chromium-setup.ts",
  outputDir: "../../test-results",
  forbidOnly: true,
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 10_000 },
  reporter: "list",
  use: { locale: "en-GB", screenshot: "only-on-failure" },
});
