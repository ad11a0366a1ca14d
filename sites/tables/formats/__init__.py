"""A reader for each kind of file: delimited text, workbooks and public lists."""
