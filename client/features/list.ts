// The page's features, one to a line. The room has a list of its own, in core/features/list.ts.

export { homework } from "./homework/feature.ts";
export { lecture } from "./lecture/feature.ts";
export { lesson } from "./lesson/feature.tsx";
export { race } from "./race/feature.tsx";
