"""The bridge in a process of its own, for a LibreOffice on Linux that cannot load its Python.

Basic runs this with the system's Python, and waits. A child stays behind, and ends when LibreOffice does. Once the
child listens, the file `outside.pipe` tells Basic where.
"""

from __future__ import annotations

import os
import secrets
import signal
import sys
import threading
import time
from pathlib import Path
from typing import Any

HOME = Path(__file__).resolve().parent
PATIENCE = 60  # seconds for LibreOffice to connect


def service(name: str) -> Any:
    import uno  # its threads would not survive the fork

    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", context)


def serve(pipe: str) -> None:
    acceptor = service("connection.Acceptor")
    sys.path.insert(0, str(HOME / "pythonpath"))
    import unohelper
    from com.sun.star.bridge import XInstanceProvider
    from com.sun.star.lang import XEventListener, XSingleComponentFactory
    from railrisk_calc.bridge import the_bridge

    ended = threading.Event()

    class Factory(unohelper.Base, XInstanceProvider, XSingleComponentFactory, XEventListener):
        def getInstance(self, name: str) -> Factory:
            return self

        def createInstanceWithContext(self, context: Any) -> Any:
            return the_bridge(context)

        def disposing(self, event: Any) -> None:
            ended.set()

    acceptor.accept(pipe).close()  # the parent, which asks whether we listen
    connection = acceptor.accept(pipe)
    acceptor.stopAccepting()
    signal.alarm(0)
    factory = Factory()
    link = service("bridge.BridgeFactory").createBridge("", "urp", connection, factory)
    link.addEventListener(factory)
    ended.wait()


def announce(pipe: str, child: int) -> None:
    connector = service("connection.Connector")
    from com.sun.star.connection import NoConnectException

    while os.waitpid(child, os.WNOHANG) == (0, 0):
        try:
            connector.connect(pipe).close()
        except NoConnectException:
            time.sleep(0.02)
        else:
            (HOME / "outside.pipe").write_text(pipe + "\n", encoding="ascii")
            return


def main() -> None:
    os.chdir(HOME)
    os.umask(0o077)  # no other user may open the pipe
    with (HOME / "bridge.log").open("wb") as log:
        os.dup2(log.fileno(), sys.stderr.fileno())
    pipe = f"pipe,name=railrisk-{secrets.token_hex(16)}"
    if child := os.fork():
        announce(pipe, child)
    else:
        signal.alarm(PATIENCE)
        serve(pipe)
    os._exit(0)  # UNO's own ending may wait for a LibreOffice that has gone


if __name__ == "__main__":
    main()
