"""QTI, the exchange format of Canvas and many other tools."""
