import { defineConfig } from "vitest/config";
import { COMMON_OPTIONS, maxWorkers } from "../../vitest.config.ts";
import { PROJECT } from "../support/machine.ts";

export default defineConfig({
  root: PROJECT,
  test: {
    ...COMMON_OPTIONS,
    maxWorkers,
    include: ["e2e/integrations/**/*.test.ts"],
    provide: { database: "sqlite" },
    globalSetup: "e2e/integrations/programs-setup.ts",
  },
});
