# From the repository's root: docker build -f deploy/Dockerfile -t sheetshop:0.1.0 .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
# The development pins cover every extra. As constraints they install nothing themselves.
RUN python -m venv /opt/sheetshop \
    && /opt/sheetshop/bin/pip install --no-cache-dir -c requirements-dev.txt ".[all]"

FROM python:3.11-slim-bookworm
COPY --from=build /opt/sheetshop /opt/sheetshop
# numba keys its cache on the processor. A fixed one lets the kernels compiled here load on any host.
ENV PATH=/opt/sheetshop/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/sheetshop \
    NUMBA_CPU_NAME=generic \
    XDG_DATA_HOME=/var/lib \
    MPLCONFIGDIR=/tmp/matplotlib \
    SHEETSHOP_HOST=0.0.0.0 \
    SHEETSHOP_METRICS_HOST=0.0.0.0
RUN useradd --uid 10001 --user-group --no-log-init --home-dir /var/lib/sheetshop sheetshop \
    && install -d -o sheetshop -g sheetshop /etc/sheetshop /var/cache/sheetshop /var/lib/sheetshop
USER 10001:10001
RUN python -c "from sheetshop_solver.runs.solve import warm_up, warm_up_nester; warm_up(); warm_up_nester()"
VOLUME /var/lib/sheetshop
EXPOSE 50051 8080 9464
HEALTHCHECK --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 9464, timeout=5); c.request('GET', '/readyz'); exit(c.getresponse().status != 200)"]
ENTRYPOINT ["sheetshop"]
CMD ["serve"]
