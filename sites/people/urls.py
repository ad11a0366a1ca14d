from django.contrib.auth import views as auth
from django.urls import URLPattern, URLResolver, path

pages: list[URLPattern | URLResolver] = [
    path("login/", auth.LoginView.as_view(template_name="people/login.html"), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
]
api: list[URLPattern | URLResolver] = []
