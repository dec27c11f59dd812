// The parts of the header that a recording has too: the name, the text size and the theme.

import type { JSX } from "preact";
import { dark, TEXT_SIZES, textSize, toggleDark } from "./preferences.ts";
import { Button, Tool } from "./widgets.tsx";

export function Brand(): JSX.Element {
  return (
    <h1 class="row brand">
      <img src={document.querySelector<HTMLLinkElement>("link[rel=icon]")!.href} alt="" />
      <span>
        ThreadOS <span class="muted">Live</span>
      </span>
    </h1>
  );
}

/** For a page that has no menu. */
export function Looks(): JSX.Element {
  return (
    <>
      <TextSize />
      <ThemeButton look="quiet bare" />
    </>
  );
}

export function TextSize(): JSX.Element {
  const resize = (label: string, icon: "smaller" | "larger", by: number) => {
    const size = TEXT_SIZES[TEXT_SIZES.indexOf(textSize.value) + by];
    const hint = `${label} (now ${textSize.value} px)`;
    return (
      <Tool
        label={label}
        icon={icon}
        hint={hint}
        disabled={!size}
        onClick={() => textSize.value = size}
      />
    );
  };
  return (
    <>
      {resize("Smaller text", "smaller", -1)}
      {resize("Larger text", "larger", 1)}
    </>
  );
}

export function ThemeButton({ look }: { look?: string }): JSX.Element {
  const [label, icon] = dark.value ? ["Light theme", "sun"] as const : ["Dark theme", "moon"] as const;
  return <Button label={label} icon={icon} look={look} onClick={toggleDark} />;
}
