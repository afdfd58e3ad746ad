"""The limits on one file of scans."""

MAX_MEGABYTES = 2000
MAX_PAGES = 5000
MAX_MEGAPIXELS = 110  # in one photo or scanned page
MAX_PAGE_SECONDS = 60  # to open the file, or to draw one page
MAX_SLOW_PAGES = 5  # that run out of time, before the rest of the file is given up
