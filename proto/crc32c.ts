const TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0x82f63b78 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** Fills in an SCTP packet's checksum, which must be 0 before: RFC 9260 Appendix A. */
export function withChecksum(packet: Buffer): Buffer {
  packet.writeUInt32LE(
    ~packet.reduce((crc, byte) => (TABLE[(crc ^ byte) & 0xff] ?? 0) ^ (crc >>> 8), -1) >>> 0,
    8,
  );
  return packet;
}
