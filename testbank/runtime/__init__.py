"""What the web server and the worker need in order to run: middleware, logs and threads."""
