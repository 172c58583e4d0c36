FROM python:3.11-slim AS build
WORKDIR /source
COPY requirements.txt .
RUN python -m venv /opt/svdash && /opt/svdash/bin/pip install --no-cache-dir -r requirements.txt
COPY . .
RUN /opt/svdash/bin/pip install --no-cache-dir --no-deps . && /opt/svdash/bin/pip uninstall --yes pip
# The dependencies' own tests, source maps and notebook extensions are a fifth of the size.
RUN cd /opt/svdash && find . \( -name tests -o -name '*.js.map' -o -name '*.dev.js' \) -prune -exec rm -rf {} + \
    && rm -rf share lib/*/site-packages/dash/*extension lib/*/site-packages/plotly/labextension

FROM python:3.11-slim
RUN useradd --create-home --uid 10001 svdash
COPY --from=build /opt/svdash /opt/svdash
ENV PATH=/opt/svdash/bin:$PATH NUMBA_CACHE_DIR=/home/svdash/numba
USER 10001
WORKDIR /home/svdash
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=20s \
    CMD ["python", "-c", "import json, os, urllib.request as r; path = os.path.join('/', os.getenv('SVDASH_URL_PREFIX', ''), 'health'); assert json.load(r.urlopen('http://127.0.0.1:8050' + path))['status'] == 'ok'"]
CMD ["svdash", "--host", "0.0.0.0", "--no-browser"]
