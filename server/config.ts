// How a server is set up.

import type { Keys } from "../core/room/settings.ts";
import type { Sharing } from "../core/kernel/rules.ts";
import type { Limits } from "./limits.ts";
import type { HostFiles } from "./storage/host_files.ts";

export interface Config {
  port: number;
  host: string;
  disk: string;
  /** The size of new disks. */
  blocks?: number;
  inodes?: number;
  /** The address that users see behind a proxy, with a last slash. */
  publicUrl?: URL;
  sharing?: Sharing;
  /** Other servers use the same data folder. */
  shared: boolean;
  fixedKeys: Partial<Keys>;
  needsJoinKey: boolean;
  limits: Limits;
  files?: HostFiles;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|.+\.localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}
