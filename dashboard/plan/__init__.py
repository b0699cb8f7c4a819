"""The Plan view: where we are exposed, what holds us back, what to buy and how far we can grow."""
