"""What several formats share, so that no format imports another."""
