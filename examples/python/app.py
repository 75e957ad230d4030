"""A Flask app that signs visitors in with Foyer, by OpenID Connect."""

import os
import secrets
from typing import Any
from urllib.parse import urlencode

import requests
from authlib.integrations.flask_client import OAuth, OAuthError
from flask import Flask, abort, flash, redirect, render_template, request, session
from werkzeug import Response

FOYER_URL = "http://localhost:3000"
APP_URL = "http://localhost:4003"

app = Flask(__name__)
app.config.update(
    # Without a SECRET_KEY of your own, a restart ends all sessions.
    SECRET_KEY=os.environ.get("SECRET_KEY") or secrets.token_hex(),
    SESSION_COOKIE_NAME="wiki_session",
    SESSION_COOKIE_SAMESITE="Lax",
    SESSION_COOKIE_SECURE=APP_URL.startswith("https:"),
)

foyer = OAuth(app).register(
    "foyer",
    server_metadata_url=f"{FOYER_URL}/.well-known/openid-configuration",
    client_id="wiki",
    client_secret=os.environ["CLIENT_SECRET"],
    client_kwargs={"scope": "openid email profile", "code_challenge_method": "S256"},
)


def current_user() -> dict[str, Any] | None:
    """The session ends with the access token: after an hour, a sign-out or a block."""
    if "access_token" not in session:
        return None
    headers = {"Authorization": f"Bearer {session['access_token']}"}
    answer = requests.get(f"{FOYER_URL}/oidc/userinfo", headers=headers, timeout=5)
    return answer.json() if answer.ok else None


@app.get("/")
def home() -> tuple[str, dict[str, str]]:
    # Without no-store, the Back button would show the page after a sign-out.
    return render_template("home.html", user=current_user()), {"Cache-Control": "no-store"}


@app.get("/sign-in")
def sign_in() -> Response:
    return foyer.authorize_redirect(f"{APP_URL}/callback")


@app.get("/callback")
def callback() -> Response:
    try:
        # This checks the state, trades the code for tokens and verifies the ID token.
        tokens = foyer.authorize_access_token()
    except OAuthError as error:
        app.logger.warning("The sign-in failed: %r", error.error)
        flash("The sign-in failed. The server's log says why.")
    else:
        session.update(access_token=tokens["access_token"], id_token=tokens["id_token"])
    return redirect("/")


@app.post("/sign-out")
def sign_out() -> Response:
    """Ends Foyer's session too, which would sign the next visitor in without a password."""
    if request.origin != APP_URL:
        abort(403)
    query = {
        "client_id": "wiki",
        "id_token_hint": session.get("id_token", ""),
        "post_logout_redirect_uri": f"{APP_URL}/",
    }
    session.clear()
    return redirect(f"{FOYER_URL}/oidc/logout?{urlencode(query)}", 303)
