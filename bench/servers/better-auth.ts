import { createServer } from "node:http";
import { hash, verify } from "@node-rs/argon2";
import { type BetterAuthOptions, betterAuth } from "better-auth";
import { toNodeHandler } from "better-auth/node";
import { bearer, jwt } from "better-auth/plugins";
import pg from "pg";
import { ARGON2, SECRET } from "../scene.ts";

const port = Number(process.env.PORT);
const database = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 });

const options = {
  baseURL: `http://127.0.0.1:${port}`,
  secret: SECRET,
  database,
  emailAndPassword: {
    enabled: true,
    password: {
      hash: (password) => hash(password, ARGON2),
      verify: (given) => verify(given.hash, given.password),
    },
  },
  plugins: [bearer(), jwt()],
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
} satisfies BetterAuthOptions;

if (process.argv.includes("migrate")) {
  const { getMigrations } = await import("better-auth/db/migration");
  await (await getMigrations(options)).runMigrations();
  await database.end();
} else {
  createServer(toNodeHandler(betterAuth(options))).listen(port, "127.0.0.1");
}
