// Text for people.

export * from "./detached.ts";
export * from "./escapes.ts";
export * from "./tables.ts";
export * from "./wording.ts";
