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

/** A signal of something that the browser announces by an event. */
export function watched<T>(target: EventTarget, event: string, read: () => T): ReadonlySignal<T> {
  const value = signal(read());
  target.addEventListener(event, () => value.value = read());
  return value;
}

export const windowSize = watched(globalThis, "resize", () => ({ width: innerWidth, height: innerHeight }));

/** In CSS pixels. */
export const textSize = remembered("textSize", { usual: innerWidth >= 1700 ? 16 : 14, allowed: TEXT_SIZES });
export const showsInspector = remembered("inspector", { usual: true, allowed: [true, false] });
export const zoomsMap = remembered("zoom", { usual: true, allowed: [true, false] });
const theme = remembered("theme", { usual: "system", allowed: ["system", "light", "dark"] });

const darkQuery = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = watched(darkQuery, "change", () => darkQuery.matches);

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
