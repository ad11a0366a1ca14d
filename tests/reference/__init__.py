"""The method of docs/method.md in plain Python, trying every product. It shares no code with the engine.

It reads a snapshot's attributes and nothing else of ours, and is the yardstick for the engine's results and speed.
"""
