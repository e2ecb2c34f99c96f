# After NTT Docomo's account of 14 October 2021, at a small scale: an IoT fleet is told to register again while the
# subscriber database is slow. Its retries keep the database down long after that, and the phones with it.
# Run it with --mode sim. docs/guides/storms.md has the arithmetic, and `epclab reproduce storm` compares the remedies.
version: 1
duration: 2h
speed: 5
cells: 4
core:
  processing: { hss: { control: 50ms } } # 20 requests a second, and an attach makes two
  mme:
    maxAttaches: 40 # what the HSS gets through in four seconds
    overload: none # compare back-off, which is T3346, and standard, which adds Overload Start
fleets:
  terminals:
    devices: 5000
    powerOn: { within: 15m }
    periodicUpdate: 3h
  phones:
    devices: 300
    powerOn: { within: 15m }
    powerCycle: { on: 15m, off: 1s, times: 7 } # stands for all that makes a phone attach again
    traffic: { kind: poisson, start: 15m, uplinkRate: 0.5 }
faults:
  - { at: 30m, reattach: terminals, within: 14m }
  - { at: 30m, for: 15m, slow: hss, by: 10 }
