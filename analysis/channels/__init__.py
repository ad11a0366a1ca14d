"""One channel across airports: who else is on it, what a reader may know of that, and its page."""
