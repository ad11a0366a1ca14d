"""The forms for accounts, passwords, invitations, requests for access and tokens."""

from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.contrib.auth import forms as auth
from django.contrib.auth.models import User
from django.urls import reverse
from django.utils import timezone

from sites.accounts.models import AccessRequest
from sites.accounts.names import login_name, twin_errors
from sites.airports.models import Airport
from sites.base.mail import MAX_ADDRESS_LENGTH, absolute_url, queue_mail
from sites.licensees.models import Licensee
from sites.people.access import access_of
from sites.people.models import Grant

PASSWORD_HELP = "At least 10 characters, and not a common password."
WRONG_LOGIN = "That name or address and that password do not match. Capitals matter in the password."


class LoginForm(auth.AuthenticationForm):
    """Turns what was typed into the account's own name, so that the backend and the lockout see one spelling."""

    error_messages = {**auth.AuthenticationForm.error_messages, "invalid_login": WRONG_LOGIN}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"] = auth.UsernameField(
            label="Username or e-mail",
            help_text="In capitals or small letters.",
            max_length=MAX_ADDRESS_LENGTH,
            widget=forms.TextInput({"autofocus": True}),
        )

    def clean_username(self) -> str:
        return login_name(self.cleaned_data["username"])


class NoTwinsForm(forms.ModelForm[User]):
    """Refuses a name or an address that another account logs in with."""

    def clean(self) -> dict[str, Any] | None:
        typed = self.cleaned_data
        for field, error in twin_errors(typed.get("username", ""), typed.get("email", ""), self.instance.pk).items():
            self.add_error(field, error)
        return super().clean()


class AccountForm(NoTwinsForm, auth.UserCreationForm[User]):
    """Makes an invited person's account."""

    class Meta:
        model = User
        fields = ["username"]
        help_texts = {"username": "Letters, digits and @ . + - _"}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = PASSWORD_HELP
        self.fields["password2"].help_text = ""


class AdministratorForm(AccountForm):
    email = forms.EmailField(label="E-mail", help_text="For a forgotten password.")

    class Meta(AccountForm.Meta):
        fields = ["username", "email"]


class PasswordlessAdministratorForm(NoTwinsForm):
    email = forms.EmailField(label="E-mail")

    class Meta(AdministratorForm.Meta):
        pass

    def save(self, commit: bool = True) -> User:
        self.instance.set_unusable_password()
        return super().save(commit)


class NewPasswordForm(auth.SetPasswordForm):  # type: ignore[type-arg]  # generic in the stubs only
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = PASSWORD_HELP
        self.fields["new_password2"].help_text = ""


class ChangePasswordForm(NewPasswordForm, auth.PasswordChangeForm):
    pass


class ResetForm(auth.PasswordResetForm):
    def send_mail(
        self, subject_template_name: str, email_template_name: str, context: dict[str, Any], *_: Any, **__: Any
    ) -> None:
        """Through the outbox, with a link built from the configured address and never from the request's Host."""
        link = absolute_url(reverse("password-set", args=[context["uid"], context["token"]]))
        body = f"Your username is {context['user'].username}. Choose a new password here:\n{link}\n\n"
        queue_mail([context["email"]], "Your AFC password", body + "If you did not ask for this, do nothing.\n")


class AccessRequestForm(forms.ModelForm[AccessRequest]):
    class Meta:
        model = AccessRequest
        fields = ["name", "email", "organisation", "note"]

    def validate_unique(self) -> None:
        """An error here would tell a stranger who has asked."""


class InviteForm(forms.Form):
    email = forms.EmailField(label="E-mail", max_length=MAX_ADDRESS_LENGTH)
    kind = forms.ChoiceField(label="Role", choices=Grant.Kind, initial=Grant.Kind.MEMBER)
    licensee = forms.ModelChoiceField(Licensee.objects.all(), required=False, help_text="For a licensee member.")
    airport = forms.ModelChoiceField(
        Airport.objects.all(), required=False, help_text="For a coordinator or read-only role."
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        access = access_of(user)
        if not access.is_administrator:
            self.fields["airport"].queryset = Airport.objects.filter(pk__in=access.coordinated_airport_ids)  # type: ignore[attr-defined]


class AnswerForm(forms.Form):
    """Admits or declines a request for access."""

    licensee = forms.ModelChoiceField(
        Licensee.objects.all(),
        required=False,
        label="Admit as a member of",
        empty_label="A new licensee, named as in the request",
        help_text="A member sees all of that licensee's proposals. Check that the address is theirs.",
    )
    reason = forms.CharField(label="Reason, if you decline", required=False, max_length=1000)


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What will use it.")
    days = forms.TypedChoiceField(
        label="Expires after",
        choices=[(30, "30 days"), (90, "90 days"), (365, "A year"), (0, "Never")],
        coerce=int,
        initial=90,
    )
    read_only = forms.BooleanField(label="Read-only", required=False)

    def expires_at(self) -> datetime | None:
        days = self.cleaned_data["days"]
        return timezone.now() + timedelta(days=days) if days else None
