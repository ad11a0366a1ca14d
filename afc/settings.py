"""Settings for both ways to run: embedded with nothing set, or a server with DATABASE_URL and REDIS_URL."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ

from afc.data_folder import data_folder, secret_key

django_stubs_ext.monkeypatch()  # lets ModelForm[Airport] and its like be written at run time

env = environ.Env()
PACKAGE_DIR = Path(__file__).resolve().parent
# An installed package holds its templates and static files; a checkout has them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_folder()

DEBUG = False
SECRET_KEY = env.str("AFC_SECRET_KEY", "") or secret_key(DATA_DIR)
AFC_BASE_URL = env.str("AFC_BASE_URL", "http://127.0.0.1:8000").rstrip("/")  # links in mail
ALLOWED_HOSTS = [*env.list("AFC_ALLOWED_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])]
ALLOWED_HOSTS.append(urlsplit(AFC_BASE_URL).hostname)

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
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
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
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "sites.people.access.template_context",
                "afc.web.worker_notice.template_context",
            ],
            "builtins": ["django.templatetags.static", "sites.templatetags.units"],
        },
    }
]
FORM_RENDERER = "sites.forms.FormRenderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # no collectstatic step, in a checkout or a wheel
TIME_ZONE = env.str("AFC_TIME_ZONE", "UTC")
USE_I18N = False
USE_TZ = True

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES: dict[str, Any] = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "afc.sqlite3"}}
if env.str("DATABASE_URL", ""):
    DATABASES["default"] = env.db("DATABASE_URL") | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A deferred transaction that later writes fails at once with "database is locked"; an immediate one waits.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }

REDIS_URL = env.str("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
# A frozen Redis blocks a publish for over a minute without these; the sweeper sends again what was not sent.
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = (
    {"max_retries": 0, "socket_timeout": 1, "socket_connect_timeout": 1} if REDIS_URL else {"polling_interval": 0.05}
)
CELERY_TASK_PUBLISH_RETRY = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # a worker waits for the broker for as long as it takes
CELERY_TASK_QUEUES = {lane: {"exchange": lane, "routing_key": lane} for lane in ("interactive", "batch")}
CELERY_TASK_DEFAULT_QUEUE = "interactive"
# With these a busy worker holds no message back from an idle one.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_ACKS_LATE = CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False  # a job needs no broker to finish
AFC_JOB_SECONDS = env.int("AFC_JOB_SECONDS", 300)
CELERY_TASK_TIME_LIMIT = AFC_JOB_SECONDS * 1.2 + 1  # frees the worker of a job that has failed and will not stop
AFC_LOST_SECONDS = env.float("AFC_LOST_SECONDS", 20)
AFC_QUIET_SECONDS = env.float("AFC_QUIET_SECONDS", 5)
AFC_UPLOAD_BYTES = 21 * 1024 * 1024

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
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
AXES_LOCKOUT_TEMPLATE = "people/locked_out.html"
AXES_VERBOSE = False

DEFAULT_FROM_EMAIL = env.str("AFC_MAIL_FROM", "afc@localhost")
EMAIL_TIMEOUT = 10
vars().update(env.email_url("EMAIL_URL", default="filemail://"))
if not env.str("EMAIL_URL", ""):
    EMAIL_FILE_PATH = DATA_DIR / "mail"

AFC_TILE_URL = env.str("AFC_TILE_URL", "")
AFC_TILE_CREDIT = env.str("AFC_TILE_CREDIT", "")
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
        "sites.api.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": [
        "rest_framework.permissions.IsAuthenticated",
        "sites.api.authentication.TokenMayWrite",
    ],
    "DEFAULT_PARSER_CLASSES": ["sites.api.parsers.ShallowJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "sites.api.paging.StablePaging",
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": env.str("AFC_API_RATE", "1800/min")},
    "DEFAULT_SCHEMA_CLASS": "sites.api.schema.Schema",
    "EXCEPTION_HANDLER": "sites.api.errors.handle_exception",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "AFC",
    "DESCRIPTION": "Airport frequency coordination.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None, "deepLinking": True},
}

# sites cannot import analysis, so it is told here what turns an import's proposed rows into proposals.
AFC_PROPOSE_IMPORTED = "analysis.proposals.imported"
# Likewise what tells a catalogue edit which parts the waiting proposals name.
AFC_WAITING_PROPOSALS = "analysis.waiting.waiting_proposals"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": env.str("AFC_LOG_LEVEL", "WARNING")},
}
