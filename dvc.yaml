# `dvc repro` rewrites results/. The outputs are small and stay in git, so there is no remote.
# A stage that is stale only through a solver takes the other methods' cells from .cache/cells.
stages:
  run:
    foreach:
      - single_component
      - two_component
      - two_component_noisy
      - short_window
      - snr_sweep
      - hyperparameters
      - leaderboard
      - denoising
      - sensors
      - recordings
      - speed
    do:
      # Without any recording, that stage leaves its published files as they are: hence `persist`.
      cmd: python -m experiments run +exp=${item} --skip-without-data
      deps:
        - conf/exp/${item}.yaml
        - conf/config.yaml
        - conf/method
        - conf/metric
        - conf/noise
        - conf/signal
        - tycoon
        - baselines
        - experiments/catalog.py
        - experiments/results.py
        - experiments/statistics.py
        - experiments/yardstick.py
        - experiments/datasets
        - experiments/metrics
        - experiments/report
        - experiments/run
        - experiments/signals
      metrics:
        - results/${item}/metrics.json: {cache: false, persist: true}
      plots:
        - results/${item}/summary.csv: {cache: false, persist: true, template: bar_horizontal, x: mean, y: method}
        - results/${item}/figures: {cache: false, persist: true}
      outs:
        - results/${item}/scores.csv: {cache: false, persist: true}
        - results/${item}/tests.csv: {cache: false, persist: true}
        - results/${item}/signal_tests.csv: {cache: false, persist: true}
        - results/${item}/timings.csv: {cache: false, persist: true}
        - results/${item}/failures.csv: {cache: false, persist: true}
        - results/${item}/tuning.csv: {cache: false, persist: true}
        - results/${item}/signals.csv: {cache: false, persist: true}
        - results/${item}/pictures.npz: {cache: false, persist: true}
        - results/${item}/manifest.json: {cache: false, persist: true}
        - results/${item}/table.md: {cache: false, persist: true}
        - results/${item}/table.tex: {cache: false, persist: true}
        - results/${item}/tables: {cache: false, persist: true}
        - results/${item}/report.html: {cache: false, persist: true}
