"""Pages for assembling, adjusting and sharing papers."""
