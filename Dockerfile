FROM python:3.11-slim

WORKDIR /srv/cfr-dash
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY app.py .
COPY assets assets
COPY cfr_dash cfr_dash

RUN useradd --system --uid 10001 cfr && install -d -o cfr /var/cache/cfr-dash
USER cfr
ENV CFR_DASH_CACHE_DIR=/var/cache/cfr-dash
VOLUME /var/cache/cfr-dash

EXPOSE 8050
CMD ["gunicorn", "app:server", "--bind", "0.0.0.0:8050", "--workers", "2", "--threads", "4", "--no-control-socket"]
