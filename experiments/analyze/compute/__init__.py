"""Running the methods on a recording, and choosing the band and the units in which to show them."""
