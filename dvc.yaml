# `dvc repro` rewrites results/. The outputs are small and stay in git, so there is no remote.
# A run also writes figures, LaTeX and a page. `tycoon report` rebuilds those, so they are not outputs.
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
      - denoising
      - sensors
      - machines
      - speed
      - stress
      - transients
    do:
      cmd: python -m experiments run +exp=${item}
      deps: &deps
        - conf/exp/${item}.yaml
        - conf/config.yaml
        - conf/method
        - conf/metric
        - conf/noise
        - conf/signal
        - tycoon
        - baselines
        - experiments/catalog
        - experiments/stored
        - experiments/yardstick.py
        - experiments/datasets
        - experiments/metrics
        - experiments/report
        - experiments/run
        - experiments/signals
      metrics:
        - results/${item}/metrics.json: {cache: false}
      plots:
        - results/${item}/summary.csv: {cache: false, template: bar_horizontal, x: mean, y: method}
      outs:
        # The stored run stays while the stage runs, so that the new one can say whether it agrees.
        - results/${item}/scores.csv: {cache: false, persist: true}
        - results/${item}/timings.csv: {cache: false, persist: true}
        - results/${item}/failures.csv: {cache: false, persist: true}
        - results/${item}/tuning.csv: {cache: false, persist: true}
        - results/${item}/signals.csv: {cache: false, persist: true}
        - results/${item}/manifest.json: {cache: false, persist: true}
        - results/${item}/pictures.npz: {cache: false, persist: true}
        - results/${item}/table.md: {cache: false}
  # Their files are too large for git as a run writes them.
  packed:
    foreach: [leaderboard, bound, resolution]
    do:
      cmd:
        - python -m experiments run +exp=${item}
        - python -m experiments.report.packing results/${item}
      deps: *deps
      outs:
        - results/${item}: {cache: false, persist: true}
  # Without any recording, this leaves the published folder as it is, or empty.
  with_data:
    foreach: [recordings, mishaps]
    do:
      cmd:
        - mkdir -p results/${item}
        - python -m experiments run +exp=${item} --skip-without-data
      deps: *deps
      outs:
        - results/${item}: {cache: false, persist: true}

metrics:
  - results/leaderboard/metrics.json
  - results/recordings/metrics.json
