"""Settings of a running server, read from `CFR_DASH_*` environment variables."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import platformdirs

from cfr_dash.errors import InputError
from cfr_dash.parsing import integer_between, number_between, parse_switch

PREFIX = "CFR_DASH_"


@dataclass(frozen=True)
class Settings:
    data: str | None = None
    """A file or a mirror's URL, in place of Our World in Data."""
    cache_dir: Path = field(default_factory=lambda: platformdirs.user_cache_path("cfr-dash"))
    offline: bool = False
    """Download nothing."""
    refresh_hours: float = 24
    uploads: bool = True
    upload_hours: float = 24
    """How long an upload is kept."""
    upload_megabytes: int = 200

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        values = {}
        for name, parse in _PARSERS.items():
            variable = PREFIX + name.upper()
            if text := environment.get(variable, "").strip():
                try:
                    values[name] = parse(text)
                except InputError as error:
                    raise InputError(f"{variable}: {error}") from None
        return cls(**values)


_PARSERS: dict[str, Callable[[str], Any]] = {
    "data": str,
    "cache_dir": lambda text: Path(text).expanduser(),
    "offline": parse_switch,
    "refresh_hours": number_between(0.001, 24 * 365),
    "uploads": parse_switch,
    "upload_hours": number_between(0.001, 24 * 365),
    "upload_megabytes": integer_between(1, 2000),
}
