import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const onDatabase = (database) => ({
  extends: true,
  test: {
    name: database,
    include: [`e2e/{contracts,operation,${database}}/**/*.test.ts`],
    provide: { database },
    globalSetup: database === "postgres" ? "e2e/support/postgres-setup.ts" : [],
  },
});

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // One more than there are cores, as tests also wait. All share one PostgreSQL's connections.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    // No module keeps state, and loading them all anew for each file takes a minute.
    isolate: false,
    setupFiles: "e2e/support/report-failed-commands.ts",
    expect: { requireAssertions: true, poll: { timeout: 20_000 } },
    projects: [
      {
        extends: true,
        test: { name: "unit", include: ["src/**/*.test.ts", "e2e/project/**/*.test.ts"] },
      },
      {
        extends: true,
        test: {
          name: "proxies",
          include: ["e2e/proxies/**/*.test.ts"],
          provide: { database: "sqlite" },
          globalSetup: "e2e/support/nginx-setup.ts",
        },
      },
      onDatabase("sqlite"),
      onDatabase("postgres"),
    ],
  },
});
