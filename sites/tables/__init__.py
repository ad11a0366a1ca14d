"""Tables in and out, with no database: the one reader behind imports and `afc study`, and the writers."""
