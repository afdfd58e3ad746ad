"""Opens uploaded files safely: archives, encodings, XML, tables and images."""
