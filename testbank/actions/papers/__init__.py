"""Actions for assembling, adjusting and sharing papers."""
