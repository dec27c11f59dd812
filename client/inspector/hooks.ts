// Hooks for the inspector's views: an element's size, and answers that stay fresh.

import type { ReadonlySignal } from "@preact/signals";
import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Probe } from "./model.ts";

const REFETCH_MS = 250;

export function useSize(ref: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const element = ref.current!;
    const measure = () => setSize({ width: element.clientWidth, height: element.clientHeight });
    // Drawing may resize the element again, and within the observer's own frame that is an error.
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);
  return size;
}

/**
 * The answer of `ask` about `subject`, asked again when `version` changes. A server is asked only a few times a second.
 * An answer about another subject is never returned. Without a subject nothing is asked.
 */
export function useAnswer<T>(
  ask: () => T | Promise<T>,
  { probe, subject, version }: { probe: Probe; subject: string | number | undefined; version: string },
): T | undefined {
  const isLocal = probe.isLocal && subject !== undefined;
  const local = useMemo(() => isLocal ? ask() as T : undefined, [probe, subject, version]);
  // Each change of subject starts afresh, so an answer from an earlier time with this subject does not come back.
  const topic = useMemo((): { askedAt: number; answer?: T } => ({ askedAt: -Infinity }), [subject, isLocal]);
  const [, redraw] = useState({});
  const underWay = useRef<Promise<void>>(undefined);
  useEffect(() => {
    if (subject === undefined || isLocal) return;
    let isWanted = true;
    const fetchAnswer = async () => {
      if (!isWanted) return;
      topic.askedAt = performance.now();
      topic.answer = await ask();
      redraw({});
    };
    const timer = setTimeout(() => {
      // One at a time: a reply does not say which of two like questions it answers.
      // It fails only offline, and the snapshot after a reconnection changes the version.
      underWay.current = Promise.resolve(underWay.current).then(fetchAnswer).catch(() => {});
    }, Math.max(0, topic.askedAt + REFETCH_MS - performance.now()));
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [topic, version]);
  return isLocal ? local : topic.answer;
}

/** A signal's value, but changing no faster than anyone can read. */
export function useCalm<T>(source: ReadonlySignal<T>): T {
  const [shown, show] = useState({ source, value: source.peek() });
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let shownAt = -Infinity;
    const unsubscribe = source.subscribe((latest) => {
      clearTimeout(timer);
      timer = setTimeout(() => {
        shownAt = performance.now();
        show({ source, value: latest });
      }, Math.max(0, shownAt + REFETCH_MS - performance.now()));
    });
    return () => {
      unsubscribe();
      clearTimeout(timer);
    };
  }, [source]);
  return shown.source === source ? shown.value : source.peek();
}
