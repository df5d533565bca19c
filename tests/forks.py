"""The command in a process of its own, to be killed or limited there.

It is forked where that is possible, since a new Python's imports take longer than the command.
"""

import os
import subprocess
import sys
import tempfile
import traceback
import warnings

from kept_open import KEPT


def in_a_process(prelude, *words, env=None, stderr=None):
    """Run some Python and then the command. Gives its status and, unless sent on, its messages."""
    script, words = f"{prelude}\nfrom discards.cli import main\nmain()", list(map(str, words))
    KEPT.close()
    if not hasattr(os, "fork"):
        return subprocess.run(
            [sys.executable, "-c", script, *words],
            env=os.environ | (env or {}),
            stdout=subprocess.DEVNULL,
            stderr=stderr or subprocess.PIPE,
            text=True,
        )
    reading, writing = os.pipe()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if not child:
        _become(script, words, env or {}, stderr or writing)
    os.close(writing)
    with os.fdopen(reading, encoding="utf-8") as messages:
        said = messages.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return subprocess.CompletedProcess(words, status, stderr=said)


def _become(script, words, env, stderr):
    """Never returns to pytest."""
    status = 70
    try:
        os.environ.update(env)
        tempfile.tempdir = None
        sys.argv = ["discards", *words]
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
        sys.stderr = os.fdopen(stderr, "w", buffering=1)
        exec(script, {})
    except SystemExit as ending:
        status = ending.code or 0
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)
