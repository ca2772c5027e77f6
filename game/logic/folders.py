"""Showing a folder in the system's file manager."""

import subprocess
import sys
import threading
from pathlib import Path


def open_folder(folder: Path) -> bool:
    """Return whether there is a program for it."""
    program = {"win32": "explorer", "darwin": "open"}.get(sys.platform, "xdg-open")
    try:
        opener = subprocess.Popen([program, folder.absolute()], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    except OSError:
        return False
    threading.Thread(target=opener.wait, daemon=True).start()
    return True
