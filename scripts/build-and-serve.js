// One round of `npm run dev`. It is one process, so that nodemon waits for the server's own end
// before it starts the next.
import { fileURLToPath } from "node:url";
import { stop } from "esbuild";

try {
  await import("./build.js");
} catch (error) {
  // esbuild has shown its errors already, with the lines that they are in.
  if (error instanceof Error && "errors" in error) {
    process.exit(1);
  }
  throw error;
}
await stop();

const command = new URL("../dist/foyer.js", import.meta.url);
process.argv.splice(1, 1, fileURLToPath(command), "serve");
await import(command.href);
