# `dvc repro` rewrites results/. The outputs are small and stay in git, so there is no remote.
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
      - speed
    do:
      cmd: python -m experiments run +exp=${item}
      deps: [tycoon, baselines, experiments, conf]
      metrics:
        - results/${item}/metrics.json: {cache: false}
      plots:
        - results/${item}/summary.csv: {cache: false, template: bar_horizontal, x: mean, y: method}
        - results/${item}/figures: {cache: false}
      outs:
        - results/${item}/scores.csv: {cache: false}
        - results/${item}/tests.csv: {cache: false}
        - results/${item}/timings.csv: {cache: false}
        - results/${item}/failures.csv: {cache: false}
        - results/${item}/tuning.csv: {cache: false}
        - results/${item}/signals.csv: {cache: false}
        - results/${item}/pictures.npz: {cache: false}
        - results/${item}/manifest.json: {cache: false}
        - results/${item}/table.md: {cache: false}
        - results/${item}/table.tex: {cache: false}
        - results/${item}/report.html: {cache: false}
