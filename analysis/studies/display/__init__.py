"""A result as one reader sees it: what is withheld, its wording, and how a page or a file gives it."""
