// The API. It verifies access tokens with Foyer's public keys, so it needs no secret.
import { type ErrorRequestHandler, Router } from "express";
import { auth, requiredScopes, UnauthorizedError } from "express-oauth2-jwt-bearer";

export const api = Router();

api.use(
  auth({
    issuerBaseURL: "http://localhost:3000",
    audience: "https://api.shop.example/orders",
    // Checks the token's `typ`, so that no other JWT of Foyer's passes for an access token.
    strict: true,
  }),
);

api.get("/orders", requiredScopes("orders:read"), (request, response) => {
  response.json({ owner: request.auth?.payload.sub, orders: ["A teapot", "Two cups"] });
});

api.post("/refunds", requiredScopes("orders:refund"), (_request, response) => {
  response.json({ refunded: true });
});

// Express itself would answer a refusal with a stack trace.
const answerRefusal: ErrorRequestHandler = (error, _request, response, next) => {
  if (error instanceof UnauthorizedError) {
    response.status(error.status).set(error.headers).json({ error: error.message });
  } else {
    next(error);
  }
};
api.use(answerRefusal);
