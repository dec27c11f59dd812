// The parts of the header that a recording has too: the name, the text size and the theme.

import type { JSX } from "preact";
import { dark, TEXT_SIZES, textSize, toggleDark } from "./preferences.ts";
import { Button } from "./widgets.tsx";

export function Brand(): JSX.Element {
  return (
    <h1 class="brand">
      <img src={document.querySelector<HTMLLinkElement>("link[rel=icon]")!.href} alt="" />
      <span>
        ThreadOS <span class="muted">Live</span>
      </span>
    </h1>
  );
}

export function Looks(): JSX.Element {
  const size = TEXT_SIZES.indexOf(textSize.value);
  return (
    <>
      <Button
        label="Smaller text"
        icon="smaller"
        hint={`Smaller text (now ${textSize.value} px)`}
        look="quiet bare"
        disabled={size === 0}
        onClick={() => textSize.value = TEXT_SIZES[size - 1]}
      />
      <Button
        label="Larger text"
        icon="larger"
        hint={`Larger text (now ${textSize.value} px)`}
        look="quiet bare"
        disabled={size === TEXT_SIZES.length - 1}
        onClick={() => textSize.value = TEXT_SIZES[size + 1]}
      />
      <Button
        label={dark.value ? "Light theme" : "Dark theme"}
        icon={dark.value ? "sun" : "moon"}
        look="quiet bare"
        onClick={toggleDark}
      />
    </>
  );
}
