import { CHROMIUM } from "./programs/chromium.ts";
import { provide } from "./programs/provide.ts";

/** Leaves the browser's path in CHROMIUM_PATH, for the workers. */
export default function setup() {
  process.env.CHROMIUM_PATH ||= provide(CHROMIUM);
}
