"""Blackboard's question upload files and older pools."""
