"""The greedy search in one window. Start reading at `window`.

To add a source, every proposal is screened with a short fit, a shortlist is fitted in full, and the one of
lowest cost is selected. It is then edited. Each change must pass the acceptance test.
"""
