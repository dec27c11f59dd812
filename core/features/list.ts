// The room's features, one to a line. The page has a list of its own, in client/features/list.ts.

export { crash } from "./crash/feature.ts";
export { homework } from "./homework/feature.ts";
export { lecture } from "./lecture/feature.ts";
export { lesson } from "./lesson/feature.ts";
export { past } from "./past/feature.ts";
export { quiz } from "./quiz/feature.ts";
export { race } from "./race/feature.ts";
export { tour } from "./tour/feature.ts";
