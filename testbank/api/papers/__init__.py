"""Routes for assembling, adjusting and sharing papers."""
