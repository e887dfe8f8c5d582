// What a remote is sent. It is no part of the API, so this follows remote_state.py by hand.

export interface RemoteState {
  title: string;
  blackout: boolean;
  master: number;
  scenes: { name: string; current: boolean }[];
  play: { name: string; player: string | null; paused: boolean }[];
  dim: Dimmer[];
  revision: number;
}

export interface Dimmer {
  name: string;
  level: number;
  mixed: boolean;
  taken_by: "console" | "clip" | null;
}

/** Rows of colours. */
export type Thumbnail = string[][];

export type Thumbnails = Record<"scenes" | "play", Record<string, Thumbnail>>;
