// The playground's script is compressed, or the file would be more than twice as large. This unpacks and runs it.

import { bytesInPage } from "../../core/base/page_data.ts";

try {
  const script = Object.assign(document.createElement("script"), { type: "module" });
  script.textContent = new TextDecoder().decode(
    await bytesInPage(document.getElementById("script")!.textContent),
  );
  document.head.append(script);
} catch {
  document.getElementById("app")!.textContent =
    "This playground is damaged. It may have been cut short. Ask for the file again.";
}
