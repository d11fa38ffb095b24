"""The `seatrial` program."""

import gc
import sys

# The exit status after Ctrl-C, by custom and in Typer.
_INTERRUPTED = 130


def run() -> None:
    # Imports and page layout make many lasting objects, which the default would rescan often.
    gc.set_threshold(2_000_000)
    try:
        from seatrial.cli.main import main

        main()
    except (KeyboardInterrupt, SystemExit) as end:
        if isinstance(end, SystemExit) and end.code != _INTERRUPTED:
            raise
        print("Interrupted. Some results may be missing, or from an earlier run.", file=sys.stderr)
        sys.exit(_INTERRUPTED)
    finally:
        # Nor need they be scanned once more as the program ends.
        gc.freeze()


if __name__ == "__main__":
    run()
