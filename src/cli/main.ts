#!/usr/bin/env node
// Node links all static imports before it runs a line. An old one would fail on them, and never reach
// the check of its version that the build puts on top.
await import("./program.ts");
