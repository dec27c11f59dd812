// The editor's chunk, which the page fetches on first use.

export { Editor } from "./editor.ts";
export { EditorPanel } from "./panel.tsx";
