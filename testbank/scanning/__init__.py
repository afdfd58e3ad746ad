"""Reads the marks on scanned or photographed answer sheets. No Django."""
