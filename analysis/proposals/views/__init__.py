"""The workflow's pages. `start`, `station` and `review` are the editor's, in that order."""
