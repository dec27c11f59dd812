// Text for people.

export * from "./escapes.ts";
export * from "./tables.ts";
export * from "./wording.ts";
