FROM python:3.11-slim AS build
WORKDIR /source
COPY requirements.txt .
RUN python -m venv /opt/svdash && /opt/svdash/bin/pip install --no-cache-dir -r requirements.txt
COPY . .
RUN /opt/svdash/bin/pip install --no-cache-dir --no-deps . && /opt/svdash/bin/pip uninstall --yes pip
# The dependencies' own tests, source maps and notebook extensions are a fifth of the size.
RUN cd /opt/svdash && find . \( -name tests -o -name '*.js.map' -o -name '*.dev.js' \) -prune -exec rm -rf {} + \
    && rm -rf share lib/*/site-packages/dash/*extension lib/*/site-packages/plotly/labextension
# Compile the kernels beside their source. A processor of another kind compiles its own at the first start.
RUN cd / && /opt/svdash/bin/python -m svdash.service.precompile

FROM python:3.11-slim
RUN useradd --create-home --uid 10001 svdash && chmod 755 /home/svdash
COPY --from=build /opt/svdash /opt/svdash
ENV PATH=/opt/svdash/bin:$PATH NUMBA_CACHE_DIR=/home/svdash/numba
USER 10001
WORKDIR /home/svdash
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=20s \
    CMD ["python", "-c", "import http.client, json, os; c = http.client.HTTPConnection('127.0.0.1', int(os.getenv('PORT', '').strip() or 8050)); c.request('GET', os.path.join('/', os.getenv('SVDASH_URL_PREFIX', '').strip('/'), 'health')); assert json.load(c.getresponse())['status'] == 'ok'"]
CMD ["svdash", "--host", "0.0.0.0", "--no-browser"]
