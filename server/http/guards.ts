// What every request must pass, and what every response carries.

import type { MiddlewareHandler } from "hono";
import { secureHeaders } from "hono/secure-headers";
import { SystemError } from "../../core/fs/errors.ts";
import { type Config, isLoopback } from "../config.ts";

/** Keeps other sites' pages out. A program that sends no Origin is no page. */
export function refuseForeigners({ publicUrl, needsJoinKey }: Config): MiddlewareHandler {
  return async (c, next) => {
    const host = c.req.header("host") ?? "";
    const origin = c.req.header("origin");
    // Without a key, only the name tells this machine from a site whose DNS has been pointed at it.
    if (!needsJoinKey && !isLoopback(URL.parse(`http://${host}`)?.hostname ?? "")) {
      throw new SystemError(
        "EPERM",
        "this server answers only to localhost; start it with --host or --public-url",
      );
    }
    if (
      origin !== undefined && origin !== publicUrl?.origin && URL.parse(origin)?.host !== host.toLowerCase()
    ) {
      throw new SystemError("EPERM", "a page from another site may not use this server");
    }
    await next();
  };
}

/** These need TLS, which is the proxy's business. */
const WITHOUT_TLS = {
  strictTransportSecurity: false,
  crossOriginOpenerPolicy: false,
  originAgentCluster: false,
};

/** For the playground. It has a policy of its own, by which it cannot reach the server, so any site may frame it. */
export const frameableHeaders: MiddlewareHandler = secureHeaders({
  xFrameOptions: false,
  crossOriginResourcePolicy: "cross-origin",
  ...WITHOUT_TLS,
});

export const strictHeaders: MiddlewareHandler = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: ["'none'"],
    scriptSrc: ["'self'"],
    styleSrc: ["'self'"],
    connectSrc: ["'self'"],
    imgSrc: ["'self'", "data:"],
    fontSrc: ["'self'"],
    workerSrc: ["'self'"],
    baseUri: ["'self'"],
    formAction: ["'none'"],
    frameAncestors: ["'none'"],
  },
  xFrameOptions: "DENY",
  ...WITHOUT_TLS,
});
