// The parts of the header that a recording has too: the name, the text size and the theme.

import type { JSX } from "preact";
import { dark, TEXT_SIZES, textSize, toggleDark } from "./preferences.ts";
import { Tool } from "./widgets.tsx";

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

export function Looks(): JSX.Element {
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
      <Tool
        label={dark.value ? "Light theme" : "Dark theme"}
        icon={dark.value ? "sun" : "moon"}
        onClick={toggleDark}
      />
    </>
  );
}
