"""figure.png, drawn with Matplotlib."""
