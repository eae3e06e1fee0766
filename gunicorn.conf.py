"""Defaults for `gunicorn app:server`. Its flags override them."""

bind = "127.0.0.1:8050"
workers = 2
# Threads keep a worker answering while one request reads an upload.
threads = 4
# Otherwise it writes a socket under $HOME, which a service account may not have.
control_socket_disable = True
