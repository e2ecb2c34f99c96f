# A little of each mechanism and of what can go wrong, so that every Grafana panel has something to show.
# `epclab demo` runs it over and over.
version: 1
duration: 3m
radio: # so narrow that small fleets can choke it
  { model: contention, pagingCycle: 1280ms, pagingOccasions: 4, pagingRecords: 2, preambles: 4, responses: 2, transmissions: 4 }
core:
  maxTunnels: 60
  pagingRetries: 0
  mme: { serviceTime: 1ms }
fleets:
  phones:
    devices: 20
    powerOn: { within: 3s }
    inactivity: 200ms
    traffic: { kind: poisson, start: 4s, uplinkRate: 4, downlinkRate: 1 }
  newcomers:
    devices: 340
    bearer: control-plane
    powerOn: { rate: 2 }
  strangers: # the HSS has another key for them
    devices: 85
    powerOn: { rate: 0.5 }
    usim: { wrongKey: true }
  sharers: # two to an IMSI
    devices: 24
    powerOn: { rate: 1 }
    inactivity: 200ms
    psm: { activeTime: 500ms }
    traffic: { kind: triggered, period: 8s }
    sharing: { kind: slots, devicesPerImsi: 2, slot: 1500ms, guard: 2500ms }
  sensors: # two slots of four tunnels cannot carry them all
    devices: 20
    bearer: control-plane
    powerOn: { within: 3s }
    traffic: { kind: periodic, start: 7s, period: 6s }
    balancing: { slot: 1s, latency: 2s, tunnels: 4, selection: equal, rejection: first-come, timers: every-success }
  meters: # all due within a second, between the sensors' cycles, which overloads the core
    devices: 70
    bearer: control-plane
    powerOn: { within: 8s }
    traffic: { kind: periodic, start: 10s, period: 6s, spread: 1s, airtime: 1500ms, deadline: 3s }
  lights: # paged one by one, and without IP
    devices: 40
    bearer: control-plane
    pdn: non-ip
    powerOn: { within: 8s }
    retries: 0
    traffic: { kind: polled, start: 9s, period: 10s, cycles: 17 }
  valves: # paged all at once
    devices: 100
    bearer: control-plane
    powerOn: { within: 8s }
    retries: 0
    traffic: { kind: polled, start: 11s, period: 10s, cycles: 17 }
    paging: { kind: group }
  bins: # paged in chunks
    devices: 30
    bearer: control-plane
    powerOn: { within: 8s }
    traffic: { kind: polled, start: 16s, within: 2s, period: 10s, cycles: 16 }
    paging: { kind: adaptive, minSize: 8 }
  trackers: # on NB-IoT, with CoAP and commands
    devices: 6
    rat: nb-iot
    bearer: control-plane
    powerOn: { within: 1s }
    delayTolerant: false
    traffic: { kind: periodic, start: attach, period: 4s, spread: 2s, bytes: 50 }
    app: { kind: coap, commands: { every: 4s } }
  cellars: # in the two poorer coverage classes, where CoAP has to repeat its requests
    devices: 2
    rat: nb-iot
    bearer: control-plane
    coverage: { robust: 0.5, extreme: 0.5 }
    delayTolerant: false
    traffic: { kind: periodic, start: attach, period: 20s, bytes: 20 }
    app: { kind: coap }
