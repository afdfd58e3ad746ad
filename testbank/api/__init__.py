"""The REST API, by area. Each area's `urls.py` lists its routes."""
