/** Bytes that PDCP, RLC, MAC and the CRC add to each message, or to each block of a longer one. */
export const OVERHEAD = 8;

/** The bytes of the messages that pass between a device and its cell without being emulated, as [up, down]. */
export const EXCHANGES = {
  response: [0, 7],
  connection: [7, 30],
  security: [13, 11],
  reconfiguration: [10, 60],
  release: [0, 2],
  /** A release with a resume id and an NCC. */
  suspension: [0, 8],
  /** The answer to RRC Connection Resume, or to a set-up that follows early data. */
  completion: [3, 0],
  /** A measurement report, and the command that it brings. */
  handover: [12, 50],
  page: [0, 6],
  /** For an update that is only reckoned with, after the run. */
  update: [30, 20],
} as const;

/** The CRC comes on top of a transport block. */
const CRC_BYTES = 3;

/** How much of a message a transport block holds. */
export const roomIn = (blockBits: number): number => blockBits / 8 + CRC_BYTES - OVERHEAD;

export const bitsOf = (bytes: number): number => 8 * (bytes + OVERHEAD);
