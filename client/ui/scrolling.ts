// Scrolling that ends at the edge of this page. `scrollIntoView` would also move a page that this one is a frame of.

/** Scrolls each box around the element as little as will show it, with its scroll margin. */
export function bringIntoView(element: Element | null): void {
  if (!element) return;
  const margin = parseFloat(getComputedStyle(element).scrollMarginTop);
  for (let box = element.parentElement; box; box = box.parentElement) {
    const { top, left, height, width } = element.getBoundingClientRect();
    const edge = box === document.scrollingElement ? { top: 0, left: 0 } : box.getBoundingClientRect();
    const distance = (start: number, size: number, room: number) =>
      nearest(start - margin, start + size + margin - room);
    box.scrollBy(
      distance(left - edge.left - box.clientLeft, width, box.clientWidth),
      distance(top - edge.top - box.clientTop, height, box.clientHeight),
    );
  }
}

/** Of the distances that align the starts and the ends, the shorter. None if the element is in view, or fills it. */
function nearest(toStart: number, toEnd: number): number {
  if (toStart * toEnd <= 0) return 0;
  return Math.abs(toStart) < Math.abs(toEnd) ? toStart : toEnd;
}
