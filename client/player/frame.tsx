// What a recording and a check's page share: the data in their own file, and their header.

import { type ComponentChildren, type JSX, render } from "preact";
import { Brand, Looks } from "../ui/looks.tsx";

/** `load` makes the page of the file's data. If that fails, the page is `damaged`. */
export async function startPage(
  load: (data: string) => Promise<JSX.Element>,
  damaged: JSX.Element,
): Promise<void> {
  const app = document.getElementById("app")!;
  try {
    render(await load(document.getElementById("timeline")!.textContent), app);
  } catch {
    render(damaged, app);
  }
}

export function Header({ kind, children }: { kind: string; children?: ComponentChildren }): JSX.Element {
  return (
    <header class="row top">
      <div class="row place">
        <Brand />
        <span class="tag role">{kind}</span>
        {children}
      </div>
      <div class="row actions">
        <Looks />
      </div>
    </header>
  );
}
