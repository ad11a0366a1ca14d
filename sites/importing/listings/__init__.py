"""The neighbours that public lists name: the FCC's FM Query and ULS files, and NASR's sites."""
