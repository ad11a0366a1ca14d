"""The folder that holds the embedded database, the secret key, safety backups, and mail when no server takes it."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from afc.environment import BadSetting


def data_folder() -> Path:
    folder = Path(os.environ.get("AFC_DATA_DIR") or Path.home() / ".afc").expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise BadSetting(f"The data folder {folder} cannot be made: {error.strerror}. Set AFC_DATA_DIR.") from None
    return folder


def secret_key(folder: Path) -> str:
    path = folder / "secret_key"
    if not path.exists():
        # Linked into place whole, so that two processes starting together end with one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, path)
    return path.read_text().strip()
