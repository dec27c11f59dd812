// Hooks for the inspector's views: an element's size, and answers that stay fresh.

import type { ReadonlySignal } from "@preact/signals";
import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { FileView } from "../../core/views.ts";
import type { Model, Probe } from "./model.ts";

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
  { probe, subject, version }: Question & { probe: Probe },
): T | undefined {
  const isLocal = probe.isLocal && subject !== undefined;
  const local = useMemo(() => isLocal ? ask() as T : undefined, [probe, subject, version]);
  const remote = useRemoteAnswer(ask, { subject: isLocal ? undefined : subject, version });
  return isLocal ? local : remote;
}

interface Question {
  subject: string | number | undefined;
  version: string;
}

function useRemoteAnswer<T>(ask: () => T | Promise<T>, { subject, version }: Question): T | undefined {
  const [answer, setAnswer] = useState<{ subject: typeof subject; value: T }>();
  const askedAt = useRef(-Infinity);
  useEffect(() => {
    askedAt.current = -Infinity;
  }, [subject]);
  useEffect(() => {
    if (subject === undefined) return setAnswer(undefined);
    const timer = setTimeout(() => {
      askedAt.current = performance.now();
      // It fails only offline, and the snapshot after a reconnection changes the version.
      Promise.resolve(ask()).then((value) => setAnswer({ subject, value }), () => {});
    }, Math.max(0, askedAt.current + REFETCH_MS - performance.now()));
    return () => clearTimeout(timer);
  }, [subject, version]);
  return answer?.subject === subject ? answer?.value : undefined;
}

export function useContents(model: Model, file: FileView | undefined): Uint8Array | undefined {
  return useAnswer(() => model.probe.peek(file!.name), {
    probe: model.probe,
    subject: file?.name,
    version: `${model.epoch.value} ${file?.revision}`,
  });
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
