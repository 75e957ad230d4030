import cors from "@koa/cors";
import type { Core } from "../../core/core.ts";
import { createRouter, type Middleware, mount } from "../../http/context.ts";
import { answerFaults } from "../../http/faults.ts";
import { submitSignIn } from "../../http/redirect-flow/password-form.ts";
import { getAccount } from "./account.ts";
import { emailAvailable, logout, register } from "./auth.ts";
import { authRoute } from "./auth-route.ts";
import { entryPoint } from "./entry-point.ts";
import { jwks, publicKeyPem } from "./public-key.ts";
import { describeProblem, describeRelation } from "./reference.ts";
import { refuseWithProblem } from "./refusals.ts";
import { refuseMethod, unmatched } from "./unmatched.ts";

export function entrecodeProtocol(core: Core): Middleware[] {
  const router = createRouter();

  router.get("/", (ctx) => entryPoint(core, ctx));
  router.post("/auth/signup", authRoute(core, register));
  router.post("/auth/login", authRoute(core, submitSignIn));
  // The hosted pages have passed these on, as the caller wants JSON.
  router.get(["/auth/signup", "/auth/login"], (ctx) => refuseMethod(ctx, ["POST"]));

  // A link checker's HEAD must not log anyone out.
  router.head("/auth/logout", (ctx) => refuseMethod(ctx, ["GET", "POST"]));
  router.get("/auth/logout", authRoute(core, logout));
  router.post("/auth/logout", authRoute(core, logout));

  router.get("/auth/email", (ctx) => emailAvailable(core, ctx));
  router.get("/auth/public-key.pem", (ctx) => publicKeyPem(core, ctx));
  router.get("/.well-known/jwks.json", (ctx) => jwks(core, ctx));
  router.get("/account", (ctx) => getAccount(core, ctx));

  router.get("/relations/*name", (ctx, next) => describeRelation(ctx, ctx.params.name, next));
  router.get("/problems/:code", (ctx, next) => describeProblem(ctx, ctx.params.code, next));

  return [
    // Any origin, as no cookie is a credential here.
    cors({ origin: "*", exposeHeaders: ["Retry-After"], maxAge: 7200 }),
    answerFaults((ctx, fault) => refuseWithProblem(core, ctx, fault)),
    mount(router),
    unmatched,
  ];
}
