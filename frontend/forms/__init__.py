"""The forms, by area. They only parse: the actions decide what is allowed."""
