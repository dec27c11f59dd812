// Text for people.

export * from "./text/detached.ts";
export * from "./text/escapes.ts";
export * from "./text/tables.ts";
export * from "./text/wording.ts";
