"""The security headers of every response."""

import base64
import hashlib

START_RENDERER = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
"""The page's one inline script. It waits for the modules, which hold a component and the clientside callbacks."""
_POLICY = (
    "default-src 'self'",
    f"script-src 'self' 'sha256-{base64.b64encode(hashlib.sha256(START_RENDERER.encode()).digest()).decode()}'",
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
