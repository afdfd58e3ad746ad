"""The views, by area. Each area lists its routes in its `urls.py`."""
