"""The search in one window: make proposals, and keep whichever lowers the cost."""
