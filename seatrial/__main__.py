"""The `seatrial` program."""

import gc


def run() -> None:
    # Imports and page layout make many lasting objects, which the default would rescan often.
    gc.set_threshold(2_000_000)
    from seatrial.cli.main import main

    try:
        main()
    finally:
        # Nor need they be scanned once more as the program ends.
        gc.freeze()


if __name__ == "__main__":
    run()
