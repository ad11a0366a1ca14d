from afc.cli import run

run()
