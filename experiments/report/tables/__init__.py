"""The tables of a report, in no particular markup. `contents` chooses and orders them."""
