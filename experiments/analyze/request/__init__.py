"""What the user asks for: the options, the methods, and what is known of each source."""
