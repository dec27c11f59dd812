// Import this before anything that loads xterm's Unicode add-on. Outside a browser, the add-on decodes its
// tables into a Buffer and ignores that Buffer's offset in the pool, which gives it wrong tables for emoji.

import { Buffer } from "node:buffer";

Buffer.poolSize = 0;
