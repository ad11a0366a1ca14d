"""Making the first administrator. The page's address is a secret that only the server's own output shows."""

from django.contrib.auth.models import User
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from sites.audit.log import log


def _secret() -> str:
    return salted_hmac("afc.first-run", "administrator", algorithm="sha256").hexdigest()[:32]


def setup_path() -> str | None:
    return None if User.objects.exists() else reverse("setup", args=[_secret()])


def opens_setup(secret: str) -> bool:
    return constant_time_compare(secret, _secret()) and not User.objects.exists()


def make_administrator(user: User) -> User:
    user.is_superuser = user.is_staff = True
    user.save()
    log(None, "administrator.created", user, after={"username": user.username, "email": user.email})
    return user
