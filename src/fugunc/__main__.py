"""Starts the command line."""

import signal
import sys

from fugunc import stopping


def main() -> None:
    """The commands report their own failures. These are the ones before and after: loading, and printing the help."""
    try:
        with stopping.on_signals():
            from fugunc.cli import app

            app(prog_name="fugunc")
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
    except OSError as error:
        from fugunc.cli import terminal

        terminal.give_up_output()
        sys.exit(f"Failed: {error}.")
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # all that is left is to remove the temporary files


if __name__ == "__main__":
    main()
