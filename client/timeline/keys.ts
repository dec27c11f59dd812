// The keys that step through a timeline. A presentation clicker sends Page Up and Page Down, and the focus is then
// wherever the lecturer left it, so those two work in a terminal too.

const HAS_OWN_PAGE_KEYS = "dialog, .editor";
const HAS_OWN_ARROW_KEYS =
  `${HAS_OWN_PAGE_KEYS}, input:not([type=range]), textarea, select, pre, [role=tab], [role=slider], [role=separator]`;

/** Returns the function that stops listening. */
export function listenToKeys(controls: { back(): unknown; forward(): unknown }): () => void {
  const onKey = (event: KeyboardEvent) => {
    const { key, target, shiftKey, ctrlKey, altKey, metaKey } = event;
    const direction = { PageUp: -1, ArrowLeft: -1, PageDown: 1, ArrowRight: 1 }[key];
    if (!direction || shiftKey || ctrlKey || altKey || metaKey) return;
    if ((target as Element).closest?.(key.startsWith("Page") ? HAS_OWN_PAGE_KEYS : HAS_OWN_ARROW_KEYS)) {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
    if (direction < 0) controls.back();
    else controls.forward();
  };
  addEventListener("keydown", onKey, { capture: true });
  return () => removeEventListener("keydown", onKey, { capture: true });
}
