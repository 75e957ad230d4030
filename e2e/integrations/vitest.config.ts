import { defineConfig } from "vitest/config";
import usual from "../../vitest.config.ts";
import { PROJECT } from "../support/machine.ts";

export default defineConfig({
  root: PROJECT,
  test: {
    ...usual.test,
    projects: undefined,
    include: ["e2e/integrations/**/*.test.ts"],
    provide: { database: "sqlite" },
    globalSetup: "e2e/integrations/programs-setup.ts",
  },
});
