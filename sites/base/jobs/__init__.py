"""Background jobs: their rows, the queue, the runner and the workers."""
