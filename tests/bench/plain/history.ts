// A history that keeps nothing. It is the baseline for what the real one costs.

import { History as RealHistory } from "../../../core/timeline/history.ts";

export * from "../../../core/timeline/history.ts";

export class History extends RealHistory {
  override follow() {}
}
