# DRESS writes this file, and undoes changes to it.
telemetry:
  enabled: false
nux:
  enabled: false
python_logs:
  python_log_level: INFO
concurrency:
  runs:
    max_concurrent_runs: 1
run_queue:
  dequeue_interval_seconds: 1
event_log_storage:
  module: dress_assets.pipeline.event_log
  class: EventLog
  config:
    base_dir: "/srv/study/dagster/history"
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
retention:
  sensor:
    purge_after_days:
      skipped: 1
