"""Starts the host that the wheel holds, and turns its exit code into an exception."""

from __future__ import annotations

import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ._errors import ComputationError, InputError

HOST = Path(__file__).parent / "host" / ("filterhost.exe" if os.name == "nt" else "filterhost")
BAD_INPUT = 2
INTERRUPTED = 130
PATIENCE_SECONDS = 20  # The host takes up to 15 to cancel its jobs and save a best fit.
WAKE_SECONDS = 0.1

# Windows can signal one child only if that leads a group of its own, and only with Ctrl-Break.
if sys.platform == "win32":
    CREATION_FLAGS = subprocess.CREATE_NEW_PROCESS_GROUP
    STOP_SIGNAL = signal.CTRL_BREAK_EVENT
else:
    CREATION_FLAGS = 0
    STOP_SIGNAL = signal.SIGTERM


def main() -> None:
    """The `filterhost` command."""
    command = [str(HOST), *sys.argv[1:]]
    if os.name != "nt":
        os.execv(HOST, command)
    signal.signal(signal.SIGINT, lambda number, frame: None)  # The host gets Ctrl-C from the console too.
    sys.exit(subprocess.call(command))


def call(arguments: list[str], reword: Callable[[str], str] = str) -> None:
    """Runs one command to its end. `reword` puts its notices and its error in the caller's terms."""
    with subprocess.Popen(
        [str(HOST), *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        creationflags=CREATION_FLAGS,
    ) as process:
        try:
            message = _relay(_interruptibly(process.stderr or []), reword)
            process.wait()
        except BaseException:
            _stop(process)
            raise

    code = process.returncode
    if code == BAD_INPUT:
        raise InputError(message)
    if code == INTERRUPTED:
        raise KeyboardInterrupt
    if code != 0:
        raise ComputationError(message or f"The host stopped with the exit code {code}.")


def _interruptibly(lines: Iterable[str]) -> Iterator[str]:
    """On Windows, Ctrl-C does not end a read or an endless wait. So a thread reads, and this one wakes often."""
    waiting: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def read() -> None:
        try:
            for line in lines:
                waiting.put(line)
        except ValueError:
            pass  # The pipe was closed, after the host was stopped.
        finally:
            waiting.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            line = waiting.get(timeout=WAKE_SECONDS)
        except queue.Empty:
            continue
        if line is None:
            return
        yield line


def _relay(lines: Iterable[str], reword: Callable[[str], str]) -> str:
    """Passes on progress and notices as they come, and gives the error that ends them, if there is one."""
    error: list[str] = []
    for line in lines:
        if error or line.startswith("error: "):
            error.append(line.removeprefix("error: "))
        elif sys.stderr is not None:  # A graphical program has none.
            sys.stderr.write(reword(line))
    return reword("".join(error).strip())


def _stop(process: subprocess.Popen[str]) -> None:
    """Asks the host to stop. It is killed if it does not, or at a second Ctrl-C."""
    try:
        process.send_signal(STOP_SIGNAL)
        process.wait(timeout=PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        pass
    except (OSError, SystemError):
        pass  # Without a console, Windows has no way to ask. Python 3.11 reports that as a SystemError.
    finally:
        process.kill()
        process.wait()
