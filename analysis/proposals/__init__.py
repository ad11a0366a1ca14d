"""The workflow of a proposal: draft, submission, study, concurrence, decision, inspection and removal.

`contents` holds what is asked for, `assessment` weighs it, and `services` changes it, one module for each stage.
"""
