"""Names that do not resolve or that move, and a web proxy in the way. All stays on loopback."""

import select
import socket
import socketserver
import struct
import subprocess
import threading
import unittest

from harness import (BIN, PATIENCE, SCRATCH, Server, connect, cubicut, endless_request, haproxy,
                     small_request, started, wait_until, write_ccc)

FILE = write_ccc(small_request().instance, SCRATCH / "small.ccc")


def port_of(server):
    return server.address.rsplit(":", 1)[1]


class NameServer(socketserver.BaseRequestHandler):
    """Answers every question with the IPv4 address `server.answer`."""

    def handle(self):
        query, line = self.request
        question = query[12:query.index(0, 12) + 5]
        record = struct.pack("!HHHIH", 0xC00C, 1, 1, 0, 4) + socket.inet_aton(self.server.answer)
        line.sendto(query[:2] + struct.pack("!5H", 0x8180, 1, 1, 0, 0) + question + record,
                    self.client_address)


class WebProxy(socketserver.BaseRequestHandler):
    """Opens the tunnels that `server.routes` lists, and no others."""

    def handle(self):
        head = b""
        while not head.endswith(b"\r\n\r\n") and (byte := self.request.recv(1)):
            head += byte
        target = head.split()[1].decode()
        self.server.asked.add(target)
        if target not in self.server.routes:
            return
        with connect(self.server.routes[target]) as far:
            self.request.sendall(b"HTTP/1.0 200 OK\r\n\r\n")
            other = {self.request: far, far: self.request}
            try:
                while data := (end := select.select(other, [], [])[0][0]).recv(1 << 16):
                    other[end].sendall(data)
            except ConnectionError:
                pass


class NamesTest(unittest.TestCase):
    def serve(self, kind, handler):
        helper = self.enterContext(kind(("127.0.0.1", 0), handler))
        threading.Thread(target=helper.serve_forever, args=[0.01]).start()
        self.addCleanup(helper.shutdown)
        return helper, f"127.0.0.1:{helper.server_address[1]}"

    def test_a_name_that_does_not_resolve_is_skipped(self):
        nowhere = "x" * 64 + ".invalid:1"  # Too long to be asked for.
        with Server() as server:
            run = cubicut("reduce", FILE, FILE, "--server", f"{nowhere},{server.address}")
        self.assertEqual(run.returncode, 0, run.stderr)

    def test_each_server_gets_its_own_tunnel_through_a_web_proxy(self):
        proxy, address = self.serve(socketserver.ThreadingTCPServer, WebProxy)
        with Server() as first, Server() as second:
            # In this spelling the client does not take them for loopback, which skips the proxy.
            proxy.routes = {f"[::ffff:127.0.0.1]:{port_of(server)}": server.address
                            for server in (first, second)}
            proxy.asked = set()
            run = cubicut("reduce", *[FILE] * 20, "--server", ",".join(proxy.routes),
                          https_proxy=f"http://{address}", no_proxy="")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertEqual(proxy.asked, set(proxy.routes))

    def test_haproxy_finds_a_server_at_its_new_address(self):
        names, address = self.serve(socketserver.UDPServer, NameServer)
        names.answer = "127.0.0.1"
        with Server() as old, Server(listen=f"127.0.0.2:{port_of(old)}") as new:
            with haproxy([f"moving.test:{port_of(old)}"] * 3, NAMESERVER=address) as balancer:
                wait_until(lambda: cubicut("reduce", FILE, "--server", balancer) and old.jobs())
                old.stop()
                names.answer = "127.0.0.2"
                wait_until(lambda: cubicut("reduce", FILE, "--server", balancer) and new.jobs())

    def test_the_client_finds_a_server_at_its_new_address(self):
        if subprocess.run(["unshare", "-m", "true"], capture_output=True).returncode != 0:
            self.skipTest("a hosts file of its own needs a mount namespace")
        hosts, sources = SCRATCH / "hosts", SCRATCH / "nsswitch.conf"
        sources.write_text("hosts: files\n")
        own_names = ["unshare", "-m", "sh", "-c", 'mount --bind "$0" /etc/hosts && '
                     'mount --bind "$1" /etc/nsswitch.conf && shift && exec "$@"', hosts, sources]
        for copies in (1, 2):
            hosts.write_text("127.0.0.1 moving.test\n")
            with Server("--workers=1") as old, Server(listen=f"127.0.0.2:{port_of(old)}") as new:
                blocker = old.stub.Reduce(endless_request())
                wait_until(lambda: old.info().running_jobs == 1)
                servers = ",".join([f"moving.test:{port_of(old)}"] * copies)
                with started([*own_names, BIN / "cubicut", "reduce", FILE, "--server", servers,
                              "--reconnect-timeout=20"], stdout=subprocess.DEVNULL,
                             env={"no_proxy": "moving.test"}) as client:
                    wait_until(lambda: old.info().waiting_jobs == 1)
                    hosts.write_text("127.0.0.2 moving.test\n")
                    old.kill()
                    self.assertEqual(client.wait(PATIENCE), 0)
                blocker.cancel()
                wait_until(new.jobs)


if __name__ == "__main__":
    unittest.main()
