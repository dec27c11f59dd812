// What the exercises are about. This file imports nothing, so anyone can name a topic without loading a kernel.

export const TOPICS = ["pointers", "tables", "blocks", "calls", "damage", "races"] as const;

export type Topic = typeof TOPICS[number];
