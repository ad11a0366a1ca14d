"""The product's settings, in a throw-away data folder."""

import atexit
import os
import shutil
import tempfile

os.environ["AFC_DATA_DIR"] = tempfile.mkdtemp(prefix="afc-test-")
atexit.register(shutil.rmtree, os.environ["AFC_DATA_DIR"], ignore_errors=True)

from afc.settings import *  # noqa: F403
from afc.settings import DATA_DIR, DATABASES

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that threads meet the same locking as in the product.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"  # it need not outlive a power cut
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or every test client lists all the static files first
