"""The call that the speed experiment measures every method against."""

from tycoon.arrays import Real


def ssq_stft(x: Real, fs: float, n_fft: int = 800) -> object:
    """ssqueezepy's synchrosqueezed STFT with a column for each sample, and nothing added."""
    import ssqueezepy

    return ssqueezepy.ssq_stft(x, n_fft=min(n_fft, len(x)), hop_len=1, fs=fs)
