// What the page fetches at the first look back.

export { unpackTimeline } from "../../core/timeline/timeline.ts";
export { Playback } from "./playback.ts";
export { type Excerpt, excerptOf, RoomPast } from "./room_past.ts";
export { saveRecording } from "./save_recording.tsx";
