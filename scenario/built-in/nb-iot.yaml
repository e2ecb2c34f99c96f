# One NB-IoT carrier with TR 45.820's mix of reports, over three coverage classes, for a day. Run it with --mode sim.
# A tenth of the report's 52,547 devices. docs/explanation/radios.md shows how to find the most that the cell can carry.
version: 1
duration: 25h # the devices attach in the first hour
speed: 10
radio:
  nbIot: { carriers: 1 }
fleets:
  daily: # 40% of the devices
    devices: 2100
    rat: nb-iot # compare lte-m
    powerOn: { within: 1h }
    bearer: control-plane
    psm: { activeTime: 10s, periodicUpdate: 100h }
    coverage: { normal: 0.88, robust: 0.09, extreme: 0.03 } # 144, 154 and 164 dB
    traffic: { kind: periodic, start: 1h, period: 24h, spread: 24h, bytes: 50 }
  two-hourly: # 40%
    devices: 2100
    rat: nb-iot
    powerOn: { within: 1h }
    bearer: control-plane
    psm: { activeTime: 10s, periodicUpdate: 100h }
    coverage: { normal: 0.88, robust: 0.09, extreme: 0.03 }
    traffic: { kind: periodic, start: 1h, period: 2h, spread: 2h, bytes: 50 }
  hourly: # 15%
    devices: 790
    rat: nb-iot
    powerOn: { within: 1h }
    bearer: control-plane
    psm: { activeTime: 10s, periodicUpdate: 100h }
    coverage: { normal: 0.88, robust: 0.09, extreme: 0.03 }
    traffic: { kind: periodic, start: 1h, period: 1h, spread: 1h, bytes: 50 }
  half-hourly: # 5%
    devices: 265
    rat: nb-iot
    powerOn: { within: 1h }
    bearer: control-plane
    psm: { activeTime: 10s, periodicUpdate: 100h }
    coverage: { normal: 0.88, robust: 0.09, extreme: 0.03 }
    traffic: { kind: periodic, start: 1h, period: 30m, spread: 30m, bytes: 50 }
