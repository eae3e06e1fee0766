"""Defaults for `gunicorn app:server`. Its flags override them."""

bind = "127.0.0.1:8050"
workers = 2
# Threads keep a worker answering while one request reads an upload, or several wait their
# turn for slow work.
threads = 16
# On a new connection, a request goes to whichever worker is free, not to the last one's.
keepalive = 0
# Otherwise it writes a socket under $HOME, which a service account may not have.
control_socket_disable = True
