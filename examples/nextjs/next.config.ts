import type { NextConfig } from "next";

export default {
  // Next.js would take the folder of Foyer's own lockfile for the root.
  turbopack: { root: import.meta.dirname },
  // `next dev` would write an AGENTS.md.
  agentRules: false,
  experimental: { agentUpgrade: false },
} satisfies NextConfig;
