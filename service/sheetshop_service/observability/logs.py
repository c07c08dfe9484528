"""JSON lines on standard error."""

import contextlib
import logging
import sys

import structlog


class _Lines(structlog.WriteLogger):
    def msg(self, message: str) -> None:
        with contextlib.suppress(OSError):  # a full disk must not fail the work that is being logged
            super().msg(message)

    info = warning = error = exception = msg


def configure_logs(level: int = logging.INFO) -> None:
    steps: list[structlog.typing.Processor] = [
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
        structlog.processors.format_exc_info,
    ]
    render, lines = structlog.processors.JSONRenderer(), _Lines(sys.stderr)
    structlog.configure(
        processors=[*steps, render],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=lambda *_: lines,
    )
    libraries = logging.StreamHandler(sys.stderr)
    libraries.setLevel(max(level, logging.WARNING))
    libraries.setFormatter(structlog.stdlib.ProcessorFormatter(render, foreign_pre_chain=steps))
    logging.basicConfig(handlers=[libraries], force=True)
    logging.captureWarnings(True)
