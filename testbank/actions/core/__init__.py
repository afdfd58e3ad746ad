"""What the actions of every area share."""
