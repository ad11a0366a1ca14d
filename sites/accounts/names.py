"""Finds the account that a typed name or e-mail address means, and keeps two accounts from answering to one."""

import unicodedata

from django.contrib.auth.models import User

NO_ACCOUNT = "?"  # no username may hold it


def login_name(typed: str) -> str:
    """The username to try the password against, which is also what the lockout counts.

    An exact name wins. Where no account or several answer, it is a name that none has, the same in any letter case,
    so that such a try fails and locks like any other.
    """
    if User.objects.filter(username=typed).exists():
        return typed
    # In Python, since SQLite knows the case of ASCII letters only.
    accounts = User.objects.filter(is_active=True).values_list("username", "email")
    key = _folded(typed)
    found = [name for name, email in accounts if key in (_folded(name), _folded(email))]
    return found[0] if len(found) == 1 else NO_ACCOUNT + key


def twin_errors(username: str, email: str, pk: int | None = None) -> dict[str, str]:
    """By field, why an account may not take this name or address. What the account `pk` has already, it keeps."""
    taken, held = set(), {}
    for other, name, address, is_active in User.objects.values_list("pk", "username", "email", "is_active"):
        if other == pk:
            held = {"username": name, "email": address}
        else:
            taken |= {_folded(name), _folded(address) if is_active else ""}
    return {
        field: f"Another account logs in with that {noun}. Capitals make no difference."
        for field, noun, value in (("username", "name", username), ("email", "address", email))
        if value and value != held.get(field) and _folded(value) in taken
    }


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()
