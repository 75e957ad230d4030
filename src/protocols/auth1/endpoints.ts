import type { Endpoint } from "../../http/json-api/endpoint.ts";
import { accountEndpoints } from "./accounts.ts";
import { resetEndpoints } from "./password-reset.ts";
import { totpEndpoints } from "./totp.ts";

export const auth1Endpoints: Endpoint[] = [
  ...accountEndpoints,
  ...totpEndpoints,
  ...resetEndpoints,
];
