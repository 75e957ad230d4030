import type { Endpoint } from "../../http/json-api/endpoint.ts";
import { authEndpoints } from "./auth.ts";
import { userEndpoints } from "./user.ts";

export const swiftarrEndpoints: Endpoint[] = [...authEndpoints, ...userEndpoints];
