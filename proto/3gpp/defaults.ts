// What the standard wire must say, and epclab's own network has only one answer to.

export const MME_GROUP = 1;

/** The lowest EPS bearer identity, which is also the E-RAB id. */
export const DEFAULT_BEARER = 5;

/** The procedure transaction of a device's one PDN Connectivity Request. */
export const FIRST_TRANSACTION = 1;

/** UE network capability (TS 24.301 §9.9.3.34): EEA0, 128-EEA2 and 128-EIA2. */
export const DEVICE_CAPABILITY = Uint8Array.of(0xa0, 0x20);

/** The same, with Control Plane CIoT EPS optimisation and S1-U data transfer in octet 8. */
export const CIOT_DEVICE_CAPABILITY = Uint8Array.of(0xa0, 0x20, 0, 0, 0, 0x14);

/** In NB-S1 mode a device must have Control Plane CIoT and the extended protocol configuration options. */
export const NB_IOT_DEVICE_CAPABILITY = Uint8Array.of(0xa0, 0x20, 0, 0, 0, 0x94);

/** Octet 8 of the UE network capability: User Plane CIoT EPS optimisation, and the S1-U data transfer that it needs. */
const SUSPEND = 0x08;
const S1_U = 0x10;

export function withSuspend(networkCapability: Uint8Array): Uint8Array {
  const capability = new Uint8Array(Math.max(6, networkCapability.length));
  capability.set(networkCapability);
  return capability.fill((networkCapability[5] ?? 0) | SUSPEND | S1_U, 5, 6);
}

export const hasSuspend = (networkCapability: Uint8Array) => ((networkCapability[5] ?? 0) & SUSPEND) !== 0;

export const hasExtendedOptions = (networkCapability: Uint8Array) => (networkCapability[5] ?? 0) >= 0x80;

/** Of the devices' link, so that a packet in its tunnel fits into an Ethernet frame. */
export const LINK_MTU = 1400;

/** An empty field of bytes is one that was not given. */
export function given(bytes: Uint8Array | null | undefined): Uint8Array | undefined {
  return bytes?.length ? bytes : undefined;
}

/** The most that fits a packet of non-IP data without fragments on the way: TS 24.008 §10.5.6.3. */
export const NON_IP_MTU = 1358;
