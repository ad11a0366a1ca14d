import pytest

from sites.tables.formats.workbooks import container, process


@pytest.fixture
def parsed_in_this_process(monkeypatch):
    """Spares starting a process for each workbook."""
    monkeypatch.setattr(container, "parse_in_process", process.parse)
