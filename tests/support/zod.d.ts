// The source is checked again under the tests' options. Without strictNullChecks, zod takes a tuple's items
// for optional and adds unknown ones. This overload gives a tuple the type that it has in the strict check.

import type { output, ZodMiniType } from "zod/mini";

declare module "zod/mini" {
  function tuple<const T extends ZodMiniType[]>(items: T): ZodMiniType<{ [K in keyof T]: output<T[K]> }>;
}
