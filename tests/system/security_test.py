"""Every RPC but health refuses wrong and missing tokens and certificates."""

import contextlib
import socket
import ssl
import subprocess
import unittest

import grpc
from grpc.experimental import session_cache
from harness import (BIN, PATIENCE, SCRATCH, Server, cubicut, failure, health, pb, random_instance,
                     rpc, started, wait_until, write_ccc)

TOKEN = "right-8c1f"
TOKENS = SCRATCH / "tokens"
TLS = ("--tls-cert", SCRATCH / "server.pem", "--tls-key", SCRATCH / "server.key")
MUTUAL_TLS = (*TLS, "--tls-client-ca", SCRATCH / "ca.pem")


def certify(name, issuer=None, subject=None, extension="basicConstraints=CA:FALSE",
            key=("ec", "-pkeyopt", "ec_paramgen_curve:P-256")):
    command = ["openssl", "req", "-x509", "-newkey", *key,
               "-nodes", "-days", "2", "-subj", f"/CN={subject or name}",
               "-keyout", f"{name}.key", "-out", f"{name}.pem"]
    if issuer:
        command += ["-CA", f"{issuer}.pem", "-CAkey", f"{issuer}.key",
                    "-addext", "subjectAltName=IP:127.0.0.1,DNS:cubicut.test", "-addext", extension]
    subprocess.run(command, cwd=SCRATCH, check=True, capture_output=True)


def openssl(arguments):
    subprocess.run(["openssl", *arguments.split()], cwd=SCRATCH, check=True, capture_output=True)


def setUpModule():
    certify("ca")
    certify("server", "ca")
    certify("client", "ca")
    certify("other-ca", subject="ca")
    certify("stranger", "other-ca", subject="client")
    certify("self-signed")
    certify("signed-by-a-client", "client")
    certify("for-servers", "ca", extension="extendedKeyUsage=serverAuth")
    certify("short", "ca", key=["rsa:512"])
    certify("expired", "ca")
    openssl("req -new -key expired.key -subj /CN=expired -out expired.csr")
    openssl("x509 -req -in expired.csr -CA ca.pem -CAkey ca.key -days 0 -out expired.pem")
    certify("middle", "ca", extension="basicConstraints=CA:TRUE")
    certify("far", "middle")
    for leaf, issuer in (("far", "middle"), ("signed-by-a-client", "client"),
                         ("stranger", "other-ca")):
        with open(SCRATCH / f"{leaf}.pem", "a") as chain:
            chain.write((SCRATCH / f"{issuer}.pem").read_text())
    TOKENS.write_text(f"# Both are valid.\n{TOKEN}\nsecond-77aa\n")


def tls_channel(server, identity=None, options=()):
    files = ["ca.pem"] + ([f"{identity}.key", f"{identity}.pem"] if identity else [])
    return grpc.secure_channel(server.address, grpc.ssl_channel_credentials(
        *[(SCRATCH / name).read_bytes() for name in files]), options)


def all_calls(channel, authorization=None):
    stub = rpc.ReducerStub(channel)
    extra = {"metadata": [("authorization", authorization)] if authorization else [],
             "timeout": PATIENCE}
    request = pb.ReduceRequest(instance=random_instance(4, 1))

    def reflect(version):
        method = f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo"
        return list(channel.stream_stream(method)(iter([b"\x3a\x00"]), **extra))

    return [lambda: list(stub.Reduce(request, **extra)),
            lambda: list(stub.ReduceChunked(iter([request]), **extra)),
            lambda: list(stub.ReduceStrict(iter([request]), **extra)),
            lambda: stub.Info(pb.InfoRequest(), **extra).version,
            lambda: reflect("v1"), lambda: reflect("v1alpha")]


class SecurityTest(unittest.TestCase):
    def assert_admitted(self, channel, authorization=None):
        for call in all_calls(channel, authorization):
            self.assertTrue(call())

    def assert_refused(self, channel, authorization=None, code=grpc.StatusCode.UNAUTHENTICATED):
        for call in all_calls(channel, authorization):
            self.assertEqual(failure(call).code(), code)

    def test_tokens(self):
        for flags in ((), TLS):
            with Server("--token-file", TOKENS, *flags) as server:
                with tls_channel(server) if flags else server.channel as channel:
                    for wrong in (None, "Bearer wrong-51b0", f"Bearer {TOKEN[:-1]}", "Bearer",
                                  f"Bearer {TOKEN}x", f"Basic {TOKEN}", TOKEN):
                        self.assert_refused(channel, wrong)
                    self.assertEqual(health(channel), "SERVING")
                    self.assert_admitted(channel, f"Bearer {TOKEN}")
                    self.assert_admitted(channel, "bearer second-77aa")
                wait_until(lambda: len(server.jobs()) == 27)
                self.assertNotRegex(server.log_text(), "right-|wrong-|second-")

    def test_client_certificates(self):
        with Server(*MUTUAL_TLS) as server:
            with tls_channel(server, "client") as channel:
                self.assert_admitted(channel)
            with tls_channel(server) as channel:
                self.assert_refused(channel)
                self.assertEqual(health(channel), "SERVING")
            for wrong in ("stranger", "self-signed", "signed-by-a-client", "for-servers",
                          "expired"):
                with self.subTest(wrong), tls_channel(server, wrong) as channel:
                    self.assert_refused(channel)
            self.assert_refused(server.channel, code=grpc.StatusCode.UNAVAILABLE)

    def test_a_chain_is_remembered_for_a_resumed_session(self):
        sessions = [("grpc.ssl_session_cache", session_cache.ssl_session_cache_lru(1)),
                    ("grpc.use_local_subchannel_pool", 1)]
        with Server(*MUTUAL_TLS) as server:
            with tls_channel(server, "far", sessions) as channel:
                self.assertEqual(health(channel), "SERVING")
            with tls_channel(server, "far", sessions) as channel:
                self.assert_admitted(channel)

    def test_keys_and_certificates_that_cannot_work_are_named(self):
        openssl("pkey -in server.key -aes256 -passout pass:word -out locked.key")
        (SCRATCH / "torn.pem").write_text((SCRATCH / "server.pem").read_text()[:200])
        with Server(*TLS) as server:
            for certificate, key, words in (
                    ("server.pem", "client.key", "client.key: the key does not match"),
                    ("server.pem", "locked.key", "locked.key: the key has a passphrase"),
                    ("torn.pem", "server.key", "torn.pem: the certificate is damaged"),
                    ("short.pem", "short.key", "key too small")):
                certificate, key = SCRATCH / certificate, SCRATCH / key
                refusal = subprocess.run(
                    [BIN / "cubicut-server", "--listen=127.0.0.1:0", "--tls-cert", certificate,
                     "--tls-key", key], capture_output=True, text=True, timeout=PATIENCE)
                self.assertIn(words, refusal.stderr)
                self.assertEqual(refusal.returncode, 2)
                self.assertIn(words, cubicut("info", "--server", server.address, "--tls-client-key",
                                             key, "--tls-client-cert", certificate).stderr)

    def test_the_tls_server_name_has_no_port(self):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(SCRATCH / "server.pem", SCRATCH / "server.key")
        names = []
        context.sni_callback = lambda _, name, __: names.append(name)
        for copies, flags in ((1, []), (2, []), (1, ["--tls-server-name", "cubicut.test:443"])):
            with socket.create_server(("127.0.0.1", 0)) as listener:
                listener.settimeout(PATIENCE)
                servers = ",".join([f"localhost:{listener.getsockname()[1]}"] * copies)
                with started([BIN / "cubicut", "reduce", "none", "--tls-ca", SCRATCH / "ca.pem",
                              "--server", servers, *flags], stderr=subprocess.DEVNULL):
                    with listener.accept()[0] as peer, contextlib.suppress(OSError):
                        context.wrap_socket(peer, server_side=True).close()
        self.assertEqual(names, ["localhost", "localhost", "cubicut.test"])

    def test_when_both_are_set_up_both_are_demanded(self):
        with Server(*MUTUAL_TLS, "--token-file", TOKENS) as server:
            with tls_channel(server) as channel:
                self.assert_refused(channel, f"Bearer {TOKEN}")
            with tls_channel(server, "client") as channel:
                self.assert_refused(channel)
                self.assert_admitted(channel, f"Bearer {TOKEN}")

    def test_the_command_line_client(self):
        file = write_ccc(random_instance(4, 1), SCRATCH / "small.ccc")
        with Server(*MUTUAL_TLS, "--token-file", TOKENS) as server:
            def reduce(ca="ca", name="cubicut.test", identity="client"):
                return cubicut("reduce", file, "--server", server.address, "--token-file", TOKENS,
                               "--tls-ca", SCRATCH / f"{ca}.pem", "--tls-server-name", name,
                               "--tls-client-cert", SCRATCH / f"{identity}.pem",
                               "--tls-client-key", SCRATCH / f"{identity}.key")

            self.assertEqual(reduce().returncode, 0)
            self.assertIn("certificate has expired", reduce(identity="expired").stderr)
            for distrustful in (reduce(ca="other-ca"), reduce(name="other.test")):
                self.assertEqual(distrustful.returncode, 1)
                self.assertIn(f"cannot reach {server.address}", distrustful.stderr)


if __name__ == "__main__":
    unittest.main()
