"""The model of one window, its fit and its cost. The symbols are those of docs/tracks.md.

    x_c(t) = trend_c(t) + Σ_sources A(t) Σ_h Re[s_hc(t) exp(i h φ(t))] + noise_c(t)

Time is in samples, frequency in cycles a sample, and costs in nats (natural logarithms of probability).
A source's *rate* is its fundamental frequency, φ′ / 2π. `dof` is an effective number of degrees of freedom.
Samples are arrays of channels × parts × time, where a real signal has one part and a complex signal two.
"""
