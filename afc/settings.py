"""Settings for both ways to run: embedded with nothing set, or a server with DATABASE_URL and REDIS_URL."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
from django.http.request import split_domain_port

from afc import connections
from afc import environment as env
from sites.tables.limits import MAX_BYTES, MEGABYTE

django_stubs_ext.monkeypatch()  # lets ModelForm[Airport] and its like be written at run time

env.refuse_bad_settings()

PACKAGE_DIR = Path(__file__).resolve().parent
# An installed package holds its templates and static files; a checkout has them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = env.data_folder()

DEBUG = False
SECRET_KEY = env.SECRET_KEY.read("") or env.secret_key(DATA_DIR)
AFC_BASE_URL = env.BASE_URL.read("http://127.0.0.1:8000")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.ALLOWED_HOSTS.read(())]
ALLOWED_HOSTS.append(split_domain_port(urlsplit(AFC_BASE_URL).netloc)[0])
CSRF_TRUSTED_ORIGINS = [AFC_BASE_URL]
CSRF_FAILURE_VIEW = "afc.web.errors.csrf_failure"

# An https address means that a proxy in front ends TLS. With an http one, secure cookies would lock everyone out.
behind_tls = AFC_BASE_URL.startswith("https://")
AFC_PROXIES = int(env.PROXIES.read(int(behind_tls)))
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if behind_tls else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = behind_tls
SECURE_SSL_HOST = urlsplit(AFC_BASE_URL).netloc
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^readyz$", "^metrics$"]
SECURE_HSTS_SECONDS = int(env.HSTS_SECONDS.read(365 * 24 * 3600)) if behind_tls else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = behind_tls

# afc.web.middleware holds each request to these.
AFC_REQUESTS_A_MINUTE = int(env.REQUESTS_A_MINUTE.read(6000))
AFC_BODY_BYTES = 5 * MEGABYTE // 2
AFC_UPLOAD_BYTES = DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_BYTES  # pasted rows come as a field
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 10_000}}}

INSTALLED_APPS = [
    "sites",
    "analysis",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "js_lib_leaflet",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "afc.web.middleware.identify_request",
    "afc.web.middleware.keep_method",
    "django.middleware.security.SecurityMiddleware",
    "afc.web.middleware.answer_health_checks",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "sites.roofs.maps.background.allow_tiles",
    "afc.web.middleware.enforce_limits",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "afc.web.expiry.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "afc.urls"
WSGI_APPLICATION = "afc.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates" / group for group in ("common", "sites", "analysis")],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "sites.people.access.template_context",
                "sites.accounts.logins.template_context",
                "afc.web.health.template_context",
            ],
            "builtins": ["django.templatetags.static", "sites.base.templatetags"],
            "libraries": {
                "attachments": "analysis.attachments.views",
                "audit": "sites.audit.views",
                "channels": "analysis.channels.templatetags",
                "listings": "sites.importing.listings.templatetags",
                "maps": "sites.roofs.maps.templatetags",
                "site_map": "analysis.studies.display.site_map",
            },
        },
    }
]
FORM_RENDERER = "sites.base.forms.FormRenderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # no collectstatic step, in a checkout or a wheel
TIME_ZONE = env.TIME_ZONE.read("UTC")
USE_I18N = False

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES = {"default": connections.database(DATA_DIR / "afc.sqlite3")}

REDIS_URL = env.REDIS_URL.read("")
CELERY_BROKER_URL = connections.broker_url()
# A frozen Redis blocks a publish for over a minute without these; the sweeper sends again what was not sent.
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = (
    {"max_retries": 0, "socket_timeout": 1, "socket_connect_timeout": 1} if REDIS_URL else {"polling_interval": 0.02}
)
CELERY_TASK_PUBLISH_RETRY = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_DB_REUSE_MAX = 1000  # tasks; Celery would connect anew for each, which takes longer than a small study
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # a worker waits for the broker for as long as it takes
CELERY_TASK_QUEUES = {lane: {"exchange": lane, "routing_key": lane} for lane in ("interactive", "batch")}
CELERY_TASK_DEFAULT_QUEUE = "interactive"
# A worker takes a message only when it has a free process, so a busy one holds none back from an idle one. A prefetch
# count cannot do that: an acknowledgement that meets a frozen Redis is lost, and takes one off the count for good.
CELERY_WORKER_DISABLE_PREFETCH = bool(REDIS_URL)
CELERY_WORKER_PREFETCH_MULTIPLIER = 0 if REDIS_URL else 1
CELERY_WORKER_ENABLE_PREFETCH_COUNT_REDUCTION = False
# It cancels only tasks that are acknowledged late, and ours are not. Off, it warns at each lost connection.
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True
AFC_JOB_SECONDS = env.JOB_SECONDS.read(300)
CELERY_TASK_TIME_LIMIT = AFC_JOB_SECONDS * 1.2 + 1  # frees the worker of a job that has failed and will not stop
AFC_LOST_SECONDS = env.LOST_SECONDS.read(20)
AFC_QUIET_SECONDS = env.QUIET_SECONDS.read(5)

AFC_OIDC_ISSUER = env.OIDC_ISSUER.read("")
AFC_OIDC_CLIENT_ID = env.OIDC_CLIENT_ID.read("")
AFC_OIDC_CLIENT_SECRET = env.OIDC_CLIENT_SECRET.read("")
AFC_OIDC_NAME = env.OIDC_NAME.read("single sign-on")
AFC_OIDC_ADMITS = env.OIDC_ADMITS.read("invited")
AFC_OIDC_TRUST_EMAIL = env.OIDC_TRUST_EMAIL.read("off") == "on"
AFC_PASSWORDS = env.PASSWORDS.read("on") == "on"
AFC_METRICS_TOKEN = env.METRICS_TOKEN.read("")
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    *(["django.contrib.auth.backends.ModelBackend"] if AFC_PASSWORDS else []),
    "sites.accounts.logins.PasswordlessBackend",
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False  # or each try, with the right password too, starts it again
AXES_LOCKOUT_CALLABLE = "sites.accounts.views.login.locked_out"
AXES_VERBOSE = False

DEFAULT_FROM_EMAIL = env.MAIL_FROM.read("afc@localhost")
EMAIL_TIMEOUT = 10
vars().update(connections.mail(DATA_DIR / "mail"))

AFC_WEBHOOK_NETWORKS: list[str] = env.WEBHOOK_NETWORKS.read([])

AFC_TILE_URL = env.TILE_URL.read("")
AFC_TILE_CREDIT = env.TILE_CREDIT.read("")
tile_origin = "://".join(urlsplit(AFC_TILE_URL)[:2]).replace("{s}", "*") if urlsplit(AFC_TILE_URL).netloc else ""
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", *filter(None, [tile_origin])],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "sites.accounts.tokens.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated", "sites.accounts.tokens.TokenMayWrite"],
    "DEFAULT_PARSER_CLASSES": ["sites.base.api.parsers.ShallowJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["sites.base.api.renderers.QuickJSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["sites.base.api.filtering.FilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "sites.base.api.pagination.StablePaging",
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": env.API_RATE.read("1800/min")},
    "DEFAULT_SCHEMA_CLASS": "sites.base.api.schema.Schema",
    "EXCEPTION_HANDLER": "sites.base.api.errors.handle_exception",
    "URL_FORMAT_OVERRIDE": None,
    "NUM_PROXIES": 0,  # afc.web.middleware has put the client's address in REMOTE_ADDR
}
SPECTACULAR_SETTINGS = {
    "TITLE": "AFC",
    "DESCRIPTION": "Airport frequency coordination.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    # Without the default hook, enums are written in place. The names that it makes up for them collide.
    "POSTPROCESSING_HOOKS": ["sites.base.api.postprocessing.finish_schema"],
    "SERVERS": [{"url": "/"}],
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
}

log_level = env.LOG_LEVEL.read("INFO" if REDIS_URL else "WARNING")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"afc": {"()": "sites.base.logs.Formatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "afc"}},
    "root": {"handlers": ["stderr"], "level": "ERROR" if log_level == "ERROR" else "WARNING"},
    "loggers": {
        **{name: {"level": log_level} for name in ("afc", "analysis", "sites")},
        "gunicorn.error": {"handlers": ["stderr"], "propagate": False},  # it names the path of a request that fails
        "waitress.queue": {"level": "ERROR"},  # it warns whenever a request waits for a thread
    },
}
