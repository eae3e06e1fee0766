"""glibc gives each thread a heap of its own, and each heap keeps its peak size."""

import ctypes
import platform

_M_ARENA_MAX = -8


def share_among_threads() -> None:
    """Call this before the first thread starts."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
