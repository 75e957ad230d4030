// Serves the page and the API from one origin, so that the API needs no CORS headers.
import { build } from "esbuild";
import express from "express";
import { api } from "./api.ts";

await build({ entryPoints: ["app.ts"], bundle: true, format: "esm", outdir: "dist" });

const app = express();
app.use("/api", api);
app.use(express.static("public"), express.static("dist"));
app.get("/callback", (_request, response) => response.sendFile("index.html", { root: "public" }));
app.listen(4001, "localhost").on("listening", () => console.log("Open http://localhost:4001"));
