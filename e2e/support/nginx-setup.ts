import { NGINX } from "./programs/nginx.ts";
import { provide } from "./programs/provide.ts";

/** Fetches nginx here, where no test's time runs and no other worker does the same. */
export default function setup() {
  try {
    provide(NGINX);
  } catch {
    // Its journey fails with the same advice, and the others need not wait for that to be followed.
  }
}
