"""Single sign-on by OpenID Connect. Import `provider` only when a login needs it: its libraries load slowly."""
