"""Everything that changes a proposal. Pages and endpoints call these, which check permission, lock, log and mail."""
