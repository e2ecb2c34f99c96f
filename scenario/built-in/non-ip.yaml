# Ten NB-IoT meters without IP, for an application on T8 to talk to: see the manual's page on T8.
# Each reports every 20 s and then sleeps, so a packet for one is held until its next report.
version: 1
duration: 10m
fleets:
  meters:
    devices: 10
    rat: nb-iot
    bearer: control-plane
    pdn: non-ip
    powerOn: { within: 2s }
    inactivity: 2s
    psm: { activeTime: 4s }
    traffic: { kind: periodic, start: 10s, period: 20s, spread: 20s, bytes: 12 }
