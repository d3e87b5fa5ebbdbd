"""Changes to other libraries' logging, which last only while cecx is using those libraries."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def silenced(package: str) -> Iterator[list[logging.LogRecord]]:
    """Hold back what the package's loggers record in the block, and yield it as a growing list.

    A filter does that, since a level that two threads both save and restore can stay changed.
    """
    held: list[logging.LogRecord] = []

    def hold(record: logging.LogRecord) -> bool:
        held.append(record)
        return False

    below = [name for name in [*logging.root.manager.loggerDict] if name.startswith(f"{package}.")]
    loggers = list(map(logging.getLogger, (package, *below)))
    for logger in loggers:
        logger.addFilter(hold)
    try:
        yield held
    finally:
        for logger in loggers:
            logger.removeFilter(hold)


@contextmanager
def at_level(logger: logging.Logger, level: int) -> Iterator[None]:
    """Set the level of ``logger`` in the block, and with it that of the loggers below it."""
    before = logger.level
    logger.setLevel(level)
    try:
        yield
    finally:
        logger.setLevel(before)


@contextmanager
def keeping_root_handlers() -> Iterator[None]:
    """Keep ``logging.basicConfig`` from acting in the block, as it only acts on a bare root."""
    logging.root.addHandler(placeholder := logging.NullHandler())
    try:
        yield
    finally:
        logging.root.removeHandler(placeholder)
