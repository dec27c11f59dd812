// How this user likes the page. Choices are kept in the browser.

import { computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { local } from "./storage.ts";

export const TEXT_SIZES = [12, 14, 16, 18, 21, 24, 28];

/** A signal that starts from storage, if what is there is `allowed`, and is stored once it changes. */
function remembered<T>(name: string, { usual, allowed }: { usual: T; allowed: T[] }): Signal<T> {
  const key = `threados.${name}`;
  const value = signal(allowed.find((each) => String(each) === local.get(key)) ?? usual);
  let isChoice = false;
  value.subscribe((chosen) => isChoice && local.set(key, String(chosen)));
  isChoice = true;
  return value;
}

function matching(mediaQuery: string): ReadonlySignal<boolean> {
  const query = matchMedia(mediaQuery);
  const matches = signal(query.matches);
  query.addEventListener("change", () => matches.value = query.matches);
  return matches;
}

export const windowSize: Signal<{ width: number; height: number }> = signal({
  width: innerWidth,
  height: innerHeight,
});
addEventListener("resize", () => windowSize.value = { width: innerWidth, height: innerHeight });

/** In CSS pixels. */
export const textSize = remembered("textSize", { usual: innerWidth >= 1700 ? 16 : 14, allowed: TEXT_SIZES });
export const showsInspector = remembered("inspector", { usual: true, allowed: [true, false] });
export const zoomsMap = remembered("zoom", { usual: true, allowed: [true, false] });
export const theme = remembered("theme", { usual: "system", allowed: ["system", "light", "dark"] });

const systemIsDark = matching("(prefers-color-scheme: dark)");

export const dark: ReadonlySignal<boolean> = computed(() =>
  theme.value === "system" ? systemIsDark.value : theme.value === "dark"
);

/** Going back to what the system prefers means following it again. */
export function toggleDark(): void {
  theme.value = dark.value !== systemIsDark.value ? "system" : dark.value ? "light" : "dark";
}

effect(() => {
  document.documentElement.style.colorScheme = dark.value ? "dark" : "light";
  document.documentElement.style.fontSize = `${textSize.value}px`;
});
