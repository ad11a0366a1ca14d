"""Every change to the inventory. Pages, the API, imports and proposals all call these."""
