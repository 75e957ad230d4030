import { CADDY } from "../support/programs/caddy.ts";
import { GITEA } from "../support/programs/gitea.ts";
import { OAUTH2_PROXY } from "../support/programs/oauth2-proxy.ts";
import { provide } from "../support/programs/provide.ts";
import { TRAEFIK } from "../support/programs/traefik.ts";

/** Fetches the programs here, where no test's time runs and no other worker does the same. */
export default function setup() {
  for (const program of [CADDY, TRAEFIK, GITEA, OAUTH2_PROXY]) {
    try {
      provide(program);
    } catch {
      // Its tests fail with the same advice, and the others still run.
    }
  }
}
