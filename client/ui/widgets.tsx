// Small parts that the page and the inspector share.

import type { Signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";

const ICONS = {
  menu: "M4 6.5h16M4 12h16M4 17.5h16",
  plus: "M12 5v14M5 12h14",
  fork: "M12 21v-6c0-4-6-3-6-8V4M12 15c0-4 6-3 6-8V4M3 6.5l3-3 3 3M15 6.5l3-3 3 3",
  link: "M9 7H7a5 5 0 0 0 0 10h2M15 7h2a5 5 0 0 1 0 10h-2M8 12h8",
  room: "M3 21h18M6 21V4h12v17M14.5 12v1.5",
  panel: "M3 5h18v14H3zM12 5v14M15 9h3M15 12.5h3",
  sun:
    "M12 8a4 4 0 1 0 0 8a4 4 0 0 0 0-8M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.5 1.5M17.5 17.5L19 19M5 19l1.5-1.5M17.5 6.5L19 5",
  moon: "M10.5 3.5a8.6 8.6 0 1 0 10 10a7.2 7.2 0 0 1-10-10",
  close: "M6 6l12 12M18 6L6 18",
  upload: "M12 15V4M7.5 8.5L12 4l4.5 4.5M4 16v4h16v-4",
  download: "M12 4v11M7.5 10.5L12 15l4.5-4.5M4 16v4h16v-4",
  edit: "M4 20l1-4.5L16.5 4L20 7.5L8.5 19zM14 6.5l3.5 3.5",
  disk: "M3 13l3-8h12l3 8v6H3zM3 13h18M17 16h.01",
  warning: "M12 4L2.5 20h19zM12 10v4.5M12 17.3h.01",
  check: "M5 12.5l4.5 4.5L19 7",
  wait: "M6 3h12M6 21h12M8 3v4l8 10v4M16 3v4L8 17v4",
  smaller: "M4 19L8.5 9L13 19M5.6 15.8h5.8M15 8h6",
  larger: "M2 19L8 5l6 14M4 14.5h8M15 8h7M18.5 4.5v7",
  play: "M7 4.5v15L19.5 12z",
  back: "M14.5 5.5L8 12l6.5 6.5",
  forward: "M9.5 5.5L16 12l-6.5 6.5",
  history: "M3.5 12a8.5 8.5 0 1 0 2.6-6.1L3.5 8.5M3.5 4v4.5H8M12 7.5V12l3 2",
  film: "M4 4h16v16H4zM8 4v16M16 4v16M4 9.3h4M4 14.7h4M16 9.3h4M16 14.7h4",
  picture: "M3 5h18v14H3zM3 16.5L9 11l5 4.5l2.5-2L21 17M16 9h.01",
  book: "M12 6.5C10 5 6.5 4.5 3 5v13.5c3.5-.5 7 0 9 1.5c2-1.5 5.5-2 9-1.5V5c-3.5-.5-7 0-9 1.5V20",
  pause: "M9 5v14M15 5v14",
  key: "M7.5 11.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 0 0 0-9M10.8 12.8L20 3.5M16 7.5l3.5 3.5",
  code: "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h2.5v2.5H14zM20 14v.01M14 20v.01M19 19h1v1h-1z",
  hidden: "M2.5 12c5-8 14-8 19 0c-5 8-14 8-19 0M12 9.5a2.5 2.5 0 1 0 0 5a2.5 2.5 0 0 0 0-5M4 20L20 4",
  zoom: "M10.5 4a6.5 6.5 0 1 0 0 13a6.5 6.5 0 0 0 0-13M15.3 15.3L21 21M8 10.5h5M10.5 8v5",
  terminal: "M3 5h18v14H3zM7 9.5l3 2.5l-3 2.5M12.5 15H17",
  restart: "M3.5 12a8.5 8.5 0 1 0 2.6-6.1L3.5 8.5M3.5 4v4.5H8",
  lock: "M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3",
};

type IconName = keyof typeof ICONS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

interface ButtonProps {
  label: string;
  onClick: () => unknown;
  icon?: IconName;
  /** `bare` shows the icon alone, and `folds` does so where room is short. */
  look?: string;
  hint?: string;
  pressed?: boolean;
  disabled?: boolean;
}

export function Button(
  { label, onClick, icon, look = "", hint, pressed, disabled }: ButtonProps,
): JSX.Element {
  const isBare = look.includes("bare");
  return (
    <button
      type="button"
      class={`button ${look}`}
      aria-label={label}
      aria-pressed={pressed}
      title={hint ?? (icon && label)}
      disabled={disabled}
      onClick={() => onClick()}
    >
      {icon && <Icon name={icon} />}
      {!isBare && <span class="label">{label}</span>}
    </button>
  );
}

/** A button that is only its icon. */
export function Tool(props: ButtonProps): JSX.Element {
  return <Button {...props} look={classes("quiet bare", props.look)} />;
}

export function Toggle(
  { isOn, ...props }: Omit<ButtonProps, "onClick"> & { isOn: Signal<boolean> },
): JSX.Element {
  return <Button {...props} pressed={isOn.value} onClick={() => isOn.value = !isOn.value} />;
}

/** A frame without `allow-forms` submits no form, so this acts on the click. Enter in a field clicks it too. */
export function Submit(
  { label, look, onSubmit }: { label: string; look: string; onSubmit(): unknown },
): JSX.Element {
  return (
    <button
      type="submit"
      class={classes("button", look)}
      onClick={(event) => {
        event.preventDefault();
        if (event.currentTarget.form!.reportValidity()) onSubmit();
      }}
    >
      {label}
    </button>
  );
}

/**
 * For a field whose text no browser may change, or a form of them. Preact assigns a prop to the DOM property of its name, if there is one,
 * and `autocorrect = "off"` is true. There is no property `autoCorrect`, so that sets the attribute.
 */
export const VERBATIM = {
  autocapitalize: "none",
  autocomplete: "off",
  autoCorrect: "off",
  spellcheck: false,
} as const;

/** Ordered so that neighbours differ most. */
const HUES = [255, 50, 155, 325, 205, 15, 105, 290, 180, 75, 350];

export function hueOf(id: number): number {
  return HUES[(id + HUES.length - 1) % HUES.length];
}

/** The style that gives an element a thread's colours. */
export function tinted(tid: number): string {
  return `--hue:${hueOf(tid)};`;
}

/** A thread's number on its colour, so that the colour never stands alone. */
export function Avatar({ tid, away }: { tid: number; away?: boolean }): JSX.Element {
  return <span class={classes("avatar", away && "away")} style={tinted(tid)}>{tid}</span>;
}

export function Warning({ icon, children }: { icon?: IconName; children: ComponentChildren }): JSX.Element {
  return <p class="banner warning">{icon && <Icon name={icon} />}{children}</p>;
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <b>{title}</b>
      <p class="muted">{children}</p>
    </div>
  );
}

export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(" ");
}

export function clamp(value: number, [least, most]: [number, number]): number {
  return Math.max(least, Math.min(most, value));
}
