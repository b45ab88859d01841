"""The ways in which a person or the system asks a program to end."""

import signal


def ending_signals() -> list[signal.Signals]:
    """Ctrl+C and a polite kill; and a closed terminal or Ctrl+Break, where they exist and are not ignored (nohup)."""
    others = [getattr(signal, name) for name in ("SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    return [signal.SIGINT, signal.SIGTERM, *(each for each in others if signal.getsignal(each) != signal.SIG_IGN)]
