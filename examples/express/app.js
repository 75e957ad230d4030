import escapeHtml from "escape-html";
import express from "express";
import { signInGuard } from "foyer-idp-client/express";

const [foyerURL, appURL] = ["http://localhost:3000", "http://localhost:4000"];
const page = (user) => `Signed in as ${escapeHtml(user.email)}. <a href="/sign-out">Sign out</a>`;
const app = express();
app.use(signInGuard({ foyerURL, appURL, clientID: "shop" }).required);
app.get("/", (_req, res) => res.set("Cache-Control", "no-store").send(page(res.locals.user)));
app.listen(4000, "localhost").on("listening", () => console.log(`Open ${appURL}`));
