import { testTlsProxy, useProxiedFoyer } from "../proxies/tls-suite.ts";

const proxied = useProxiedFoyer();

testTlsProxy("Caddy", proxied);
testTlsProxy("Traefik", proxied);
