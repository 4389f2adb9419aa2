"""Tables written as terminal text, Markdown and LaTeX."""
