"""The `cpop` command."""

import sys
import time

from cpop_engine.cli.workers import early_pool


def main() -> None:
    started = time.monotonic()
    try:
        with early_pool(sys.argv[1:]) as pool:
            from cpop_engine.cli.app import execute  # while the workers load the compiler

            sys.exit(execute(sys.argv[1:], pool, started))
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        from cpop_engine.cli.unexpected import tell_of_bug

        tell_of_bug(error)
        sys.exit(1)
