// Starts the homework that a link names, and shows its report to the operator.

import { ReportFrame } from "../../../core/features/homework/records.ts";
import type { PageFeature } from "../../page/feature.ts";
import { attempt } from "../../ui/dialogs.tsx";
import { fetched } from "../../ui/fetched.ts";

export const homework: PageFeature = ({ workspace }) => {
  workspace.followed.listen((fragment) => {
    // It goes into a command line, so nothing but a name may pass.
    const lab = fragment.match(/[#&](?:amp;)?lab=(\w[\w-]{0,31})/)?.[1];
    if (lab) workspace.type(`lab start ${lab}`);
  });
  workspace.on(
    ReportFrame,
    ({ lab }, connection) =>
      attempt(async () => (await fetched(import("./report.tsx"))).showReport(lab, connection)),
  );
  return {};
};
