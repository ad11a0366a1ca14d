"""Talks to the OpenID Connect provider: finds its addresses, starts a login, and verifies the answer.

mozilla-django-oidc makes the state, nonce and PKCE verifier, redeems the code and checks the nonce. It does no
discovery, checks neither issuer nor audience, allows for no clock skew and by default waits for ever. Those are here.
"""

import logging
from typing import Any
from urllib.parse import parse_qs, quote_plus, urlsplit

import jwt
import requests
from django.conf import settings
from django.core.cache import cache
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from mozilla_django_oidc.views import OIDCAuthenticationRequestView

from sites.accounts.sso.identities import LoginRefused, Person

logger = logging.getLogger(__name__)
TIMEOUT_SECONDS = 5
CLOCK_SKEW_SECONDS = 60
# Short, so that a provider that is down gets a message here and not the browser's error page.
DISCOVERY_KEPT_SECONDS = 30
ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "ES256", "ES384", "ES512"]
MAX_SUBJECT_LENGTH = 255
Claims = dict[str, Any]
_FAULTS = (requests.RequestException, jwt.PyJWTError, SuspiciousOperation, ValueError, LookupError, TypeError)


def start_login(request: HttpRequest, *, ask_again: bool) -> tuple[str, str]:
    """Give the provider's address for this login, and the state under which the session keeps its secrets."""
    options = _options() | {"OIDC_AUTH_REQUEST_EXTRA_PARAMS": {"prompt": "login"} if ask_again else {}}
    endpoint = options["OIDC_OP_AUTHORIZATION_ENDPOINT"]
    # The library adds "?" even to an address that has a query.
    query = _Starter(options).get(request)["Location"].rpartition("?")[2]
    return f"{endpoint}{'&' if '?' in endpoint else '?'}{query}", parse_qs(query)["state"][0]


def finish_login(request: HttpRequest, nonce: str, code_verifier: str) -> Person:
    """Redeem the request's code, and say whom the provider vouches for."""
    client = _Client(_options())
    try:
        person: Person = client.authenticate(request, nonce=nonce, code_verifier=code_verifier)
    except (*_FAULTS, AttributeError) as error:  # the last, from JSON that is no object
        raise _refusal(error) from error
    return person


def provider_fault() -> str:
    """Why the provider cannot be used, for the operator, or nothing. Only a login tries the client's id and secret."""
    opening = f"Single sign-on at {settings.AFC_OIDC_ISSUER} does not work"
    try:
        _discover()
    except requests.exceptions.SSLError:
        return f"{opening}: TLS failed. For a private certificate authority, set REQUESTS_CA_BUNDLE."
    except (requests.ConnectionError, requests.Timeout):
        return f"{opening}: nothing answers there. Check AFC_OIDC_ISSUER, and that the provider is up."
    except (requests.JSONDecodeError, LookupError, TypeError):
        return f"{opening}: what answers there is no OpenID Connect provider. Check AFC_OIDC_ISSUER."
    except _FAULTS as error:
        return f"{opening}: {error}"
    return ""


def _refusal(error: Exception) -> LoginRefused:
    logger.warning("Single sign-on failed: %s: %.500r", type(error).__name__, str(error))
    is_down = isinstance(error, requests.ConnectionError | requests.Timeout) or (
        isinstance(error, requests.HTTPError) and error.response is not None and error.response.status_code >= 500
    )
    if is_down:
        return LoginRefused(f"AFC cannot reach {settings.AFC_OIDC_NAME} just now. Try again in a moment.")
    return LoginRefused(f"AFC cannot accept the answer from {settings.AFC_OIDC_NAME}. The server's log says why.")


def _options() -> dict[str, Any]:
    """The library's settings. A failure is kept too, so that a provider that hangs does not hold every thread."""
    key = f"oidc:{settings.AFC_OIDC_ISSUER}"
    found = cache.get(key)
    if found is None:
        try:
            found = _discover()
        except _FAULTS as error:
            found = str(_refusal(error))
        cache.set(key, found, DISCOVERY_KEPT_SECONDS)
    if isinstance(found, str):
        raise LoginRefused(found)
    return {
        **found,
        "OIDC_RP_CLIENT_ID": settings.AFC_OIDC_CLIENT_ID,
        "OIDC_RP_CLIENT_SECRET": settings.AFC_OIDC_CLIENT_SECRET,
        "OIDC_RP_SCOPES": "openid email profile",
        "OIDC_RP_SIGN_ALGO": "RS256",  # only makes it fetch the keys; ALGORITHMS are accepted
        "OIDC_AUTHENTICATION_CALLBACK_URL": "sso-callback",
        "OIDC_USE_PKCE": True,
        "OIDC_TIMEOUT": TIMEOUT_SECONDS,
    }


def _discover() -> dict[str, Any]:
    issuer = settings.AFC_OIDC_ISSUER
    found = _fetch(f"{issuer}/.well-known/openid-configuration")
    if str(found["issuer"]).rstrip("/") != issuer:
        raise ValueError(f"AFC_OIDC_ISSUER is {issuer}, but the provider calls itself {found['issuer']}")
    endpoints = {
        "OIDC_OP_AUTHORIZATION_ENDPOINT": found["authorization_endpoint"],
        "OIDC_OP_TOKEN_ENDPOINT": found["token_endpoint"],
        "OIDC_OP_JWKS_ENDPOINT": found["jwks_uri"],
        "OIDC_OP_USER_ENDPOINT": found.get("userinfo_endpoint"),
    }
    for address in filter(None, endpoints.values()):
        if urlsplit(str(address)).scheme not in ("https", urlsplit(issuer).scheme):
            raise ValueError(f"The provider's address {address} is not https")
    basic = "client_secret_basic" in found.get("token_endpoint_auth_methods_supported", ["client_secret_basic"])
    return {**endpoints, "issuer": found["issuer"], "OIDC_TOKEN_USE_BASIC_AUTH": basic}


def _fetch(address: str) -> Any:
    response = requests.get(address, timeout=TIMEOUT_SECONDS)
    response.raise_for_status()
    return response.json()


class _Configured:
    """Gives one of the library's classes its settings from discovery, in place of Django's."""

    def __init__(self, options: dict[str, Any]) -> None:
        self.known = options
        super().__init__()

    def get_settings(self, name: str, *default: Any) -> Any:
        return self.known.get(name, *default)


class _Starter(_Configured, OIDCAuthenticationRequestView):  # type: ignore[misc]
    pass


class _Client(_Configured, OIDCAuthenticationBackend):  # type: ignore[misc]
    def get_token(self, payload: dict[str, str]) -> Any:
        if self.known["OIDC_TOKEN_USE_BASIC_AUTH"]:  # RFC 6749, 2.3.1
            payload["client_secret"] = quote_plus(payload["client_secret"])
        return super().get_token(payload)

    def retrieve_matching_jwk(self, token: str) -> Any:
        """A provider with one key need not name it, and the library insists on a name."""
        if "kid" in jwt.get_unverified_header(token):
            return super().retrieve_matching_jwk(token)
        [key] = [key for key in _fetch(self.OIDC_OP_JWKS_ENDPOINT)["keys"] if key.get("use", "sig") == "sig"]
        return jwt.PyJWK(key)

    def get_payload_data(self, token: str, key: jwt.PyJWK) -> Claims:
        """Verify an ID token as OpenID Connect Core 3.1.3.7 asks."""
        claims: Claims = jwt.decode(
            token,
            key,
            algorithms=ALGORITHMS,
            audience=self.OIDC_RP_CLIENT_ID,
            issuer=self.known["issuer"],
            leeway=CLOCK_SKEW_SECONDS,
            options={"require": ["iss", "aud", "sub", "exp", "iat"]},
        )
        is_shared = isinstance(claims["aud"], list) and len(claims["aud"]) > 1
        if claims.get("azp", None if is_shared else self.OIDC_RP_CLIENT_ID) != self.OIDC_RP_CLIENT_ID:
            raise ValueError("The ID token was issued to another client")
        if not 0 < len(claims["sub"]) <= MAX_SUBJECT_LENGTH or not claims["sub"].isprintable():
            raise ValueError("The ID token's subject is empty, too long or not text")
        return claims

    def get_or_create_user(self, access_token: str, id_token: str, claims: Claims) -> Person:
        """Touches no account: the library would pick one by its address alone, verified or not."""
        if not {"email", "email_verified"} <= claims.keys() and self.OIDC_OP_USER_ENDPOINT:
            more = self.get_userinfo(access_token, id_token, claims)
            if more["sub"] != claims["sub"]:
                raise ValueError("The user information is about another subject than the ID token")
            if "email" in more and ("email_verified" in more or "email_verified" not in claims):
                # An address and its verification count only from one source.
                claims = {name: value for name, value in claims.items() if name != "email_verified"} | more
        return Person.from_claims(claims)
