# A town loses power for five minutes, and all its meters come back within the same two seconds. Run it with --mode sim.
# The alarms have batteries, and share the cells and the core with them. docs/guides/storms.md has more.
version: 1
duration: 40m
speed: 5
cells: 4
radio: { model: contention, collision: destructive }
core:
  mme: { serviceTime: 5ms } # 200 procedures a second
fleets:
  meters:
    devices: 8000
    powerOn: { within: 2m }
    bearer: control-plane
    psm: { activeTime: 10s }
    # randomWait: 1m # spreads their return; compare the recovery
    traffic: { kind: periodic, start: attach, period: 15m, spread: 15m, bytes: { min: 20, max: 200, pareto: 2.5 } }
  alarms:
    devices: 200
    powerOn: { within: 2m }
    traffic: { kind: poisson, start: 2m, uplinkRate: 2 }
faults:
  - { at: 10m, for: 5m, blackout: meters, within: 2s }
