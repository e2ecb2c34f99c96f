# A radio so narrow that small fleets choke it, for the panels on group paging; and two for those on NB-IoT and CoAP.
version: 1
duration: 40s
radio:
  {
    model: contention,
    pagingCycle: 1280ms,
    pagingOccasions: 4,
    pagingRecords: 2,
    preambles: 4,
    responses: 2,
    transmissions: 4,
  }
core: { pagingRetries: 0 }
fleets:
  one-by-one:
    devices: 60
    powerOn: { within: 4s }
    inactivity: 200ms
    retries: 0
    traffic: { kind: polled, start: 7s }
  all-at-once:
    devices: 100
    powerOn: { within: 4s }
    inactivity: 200ms
    retries: 0
    traffic: { kind: polled, start: 12s }
    paging: { kind: group }
  in-chunks:
    devices: 40
    powerOn: { within: 4s }
    inactivity: 200ms
    traffic: { kind: polled, start: 14s, within: 2s }
    paging: { kind: adaptive, minSize: 8 }
  trackers:
    devices: 6
    rat: nb-iot
    bearer: control-plane
    powerOn: { within: 1s }
    traffic: { kind: periodic, start: attach, period: 4s, spread: 2s, cycles: 6, bytes: 50 }
    app: { kind: coap, commands: { every: 4s } }
  valves:
    devices: 4
    bearer: control-plane
    pdn: non-ip
    traffic: { kind: polled, start: 4s, period: 14s, cycles: 2 }
  cellars: # the one in extreme coverage is so slow that CoAP repeats its request
    devices: 2
    rat: nb-iot
    bearer: control-plane
    coverage: { robust: 0.5, extreme: 0.5 }
    traffic: { kind: periodic, start: attach, period: 10s, cycles: 1, bytes: 20 }
    app: { kind: coap }
