"""The security headers of every response."""

import base64
import hashlib

_RENDERER = "var renderer = new DashRenderer();"
"""The page's one inline script, which is Dash's."""
_POLICY = (
    "default-src 'self'",
    f"script-src 'self' 'sha256-{base64.b64encode(hashlib.sha256(_RENDERER.encode()).digest()).decode()}'",
    "style-src 'self' 'unsafe-inline'",  # Plotly and Dash style their elements in place
    "img-src 'self' data: blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'self'",
)
SECURITY_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}
