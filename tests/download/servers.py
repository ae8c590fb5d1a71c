"""An FTP server on loopback."""

import threading
from contextlib import contextmanager

from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer


class Ftp:
    """Each name in `break_off` has one transfer cut short. `sent` are the names of whole ones."""

    def __init__(self):
        self.url, self.break_off, self.sent, self.commands = None, [], [], set()


@contextmanager
def ftp_server(folder, user=None, password=None):
    ftp = Ftp()

    class Handler(FTPHandler):
        authorizer, auth_failed_timeout = DummyAuthorizer(), 0

        def pre_process_command(self, line, command, argument):
            ftp.commands.add(command)
            super().pre_process_command(line, command, argument)

        def ftp_RETR(self, file):  # noqa: N802
            name = file.rpartition("/")[2]
            if name in ftp.break_off:
                ftp.break_off.remove(name)
                # The server even says that all went well.
                return self.push_dtp_data(b"PK\x03\x04", cmd="RETR")
            if super().ftp_RETR(file):
                ftp.sent.append(name)
            return None

    Handler.authorizer.add_user(user, password, str(folder)) if user else Handler.authorizer.add_anonymous(str(folder))
    server, stop = FTPServer(("127.0.0.1", 0), Handler, ioloop=IOLoop()), threading.Event()

    def serve():
        while not stop.is_set():
            server.ioloop.loop(0.01, blocking=False)
        server.close_all()

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    ftp.url = f"ftp://127.0.0.1:{server.address[1]}"
    try:
        yield ftp
    finally:
        stop.set()
        thread.join()
