"""What every page must pass in a browser."""

from axe_playwright_python.sync_playwright import Axe


def look_over(page):
    """No serious finding of axe-core, and nothing that scrolls sideways on a phone."""
    found = Axe().run(page).response["violations"]
    serious = [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")]
    assert serious == []
    wide = page.viewport_size
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.set_viewport_size(wide)
