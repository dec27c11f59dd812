// Homework in a room's page, which is the operator's side of it. A student has a page of its own, in main.tsx.

import { ReportFrame } from "../../../core/features/homework/frames.ts";
import type { PageFeature } from "../../page/feature.ts";
import { attempt } from "../../ui/dialogs.tsx";
import { fetched } from "../../ui/fetched.ts";

export const homework: PageFeature = ({ workspace }) => {
  if (workspace.venue.isAlone) return {};
  workspace.on(ReportFrame, ({ lab, sheet }, connection) =>
    attempt(async () => {
      const { saveSheet, showReport } = await fetched(import("./report.tsx"));
      await (sheet ? saveSheet(lab, sheet, connection) : showReport(lab, connection));
    }));
  return {
    drop: {
      takes: ({ name }) => /\.csv$/i.test(name) && workspace.welcome.peek()?.role === "operator",
      open: (files) =>
        attempt(async () => (await fetched(import("./dropped_roster.tsx"))).takeDropped(files, workspace)),
    },
  };
};
