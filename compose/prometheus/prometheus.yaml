global:
  # Runs are short. Grafana's data source states the same interval.
  scrape_interval: 2s
  evaluation_interval: 10s

rule_files: [alerts.yaml]

scrape_configs:
  # One target for each address of the name, however large the pool is.
  - job_name: mme
    dns_sd_configs: [{ names: [mme], type: A, port: 9400, refresh_interval: 2s }]
  - job_name: hss
    static_configs: [{ targets: ["hss:9400"] }]
  - job_name: sgw
    dns_sd_configs: [{ names: [sgw], type: A, port: 9400, refresh_interval: 2s }]
  - job_name: pgw
    dns_sd_configs: [{ names: [pgw], type: A, port: 9400, refresh_interval: 2s }]
  - job_name: pcrf
    static_configs: [{ targets: ["pcrf:9400"] }]
  - job_name: mtc-iwf
    static_configs: [{ targets: ["mtc-iwf:9400"] }]
  - job_name: mtc-server
    static_configs: [{ targets: ["mtc-server:9400"] }]
  - job_name: scef
    static_configs: [{ targets: ["scef:9400"] }]
  # The load generator leaves its metrics with the MTC server, where they outlive the run.
  - job_name: loadgen
    metrics_path: /metrics/loadgen
    static_configs: [{ targets: ["mtc-server:9400"] }]
