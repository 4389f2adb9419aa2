"""The figures of a report. `rendering` draws them all, and `formats` needs no Matplotlib."""
