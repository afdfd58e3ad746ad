"""Forms for assembling, adjusting and sharing papers."""
