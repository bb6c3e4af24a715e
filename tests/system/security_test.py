"""Every RPC but health refuses wrong and missing tokens and certificates."""

import subprocess
import unittest

import grpc
from harness import (PATIENCE, SCRATCH, Server, cubicut, failure, health, pb, random_instance, rpc,
                     wait_until, write_ccc)

TOKEN = "right-8c1f"
TOKENS = SCRATCH / "tokens"
TLS = ("--tls-cert", SCRATCH / "server.pem", "--tls-key", SCRATCH / "server.key")
MUTUAL_TLS = (*TLS, "--tls-client-ca", SCRATCH / "ca.pem")


def certify(name, issuer=None, subject=None):
    command = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
               "-nodes", "-days", "2", "-subj", f"/CN={subject or name}",
               "-keyout", f"{name}.key", "-out", f"{name}.pem"]
    if issuer:
        command += ["-CA", f"{issuer}.pem", "-CAkey", f"{issuer}.key",
                    "-addext", "subjectAltName=IP:127.0.0.1,DNS:cubicut.test",
                    "-addext", "basicConstraints=CA:FALSE"]
    subprocess.run(command, cwd=SCRATCH, check=True, capture_output=True)


def setUpModule():
    certify("ca")
    certify("server", "ca")
    certify("client", "ca")
    certify("other-ca", subject="ca")
    certify("stranger", "other-ca", subject="client")
    TOKENS.write_text(f"# Both are valid.\n{TOKEN}\nsecond-77aa\n")


def tls_channel(server, identity=None):
    files = ["ca.pem"] + ([f"{identity}.key", f"{identity}.pem"] if identity else [])
    return grpc.secure_channel(server.address, grpc.ssl_channel_credentials(
        *[(SCRATCH / name).read_bytes() for name in files]))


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
                wait_until(lambda: len(server.jobs()) == 18)
                self.assertNotRegex(server.log_text(), "right-|wrong-|second-")

    def test_client_certificates(self):
        with Server(*MUTUAL_TLS) as server:
            with tls_channel(server, "client") as channel:
                self.assert_admitted(channel)
            with tls_channel(server) as channel:
                self.assert_refused(channel)
                self.assertEqual(health(channel), "SERVING")
            with tls_channel(server, "stranger") as channel:
                self.assert_refused(channel, code=grpc.StatusCode.UNAVAILABLE)
            self.assert_refused(server.channel, code=grpc.StatusCode.UNAVAILABLE)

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
            def reduce(ca="ca", name="cubicut.test"):
                return cubicut("reduce", file, "--server", server.address, "--token-file", TOKENS,
                               "--tls-ca", SCRATCH / f"{ca}.pem", "--tls-server-name", name,
                               "--tls-client-cert", SCRATCH / "client.pem",
                               "--tls-client-key", SCRATCH / "client.key")

            self.assertEqual(reduce().returncode, 0)
            for distrustful in (reduce(ca="other-ca"), reduce(name="other.test")):
                self.assertEqual(distrustful.returncode, 1)
                self.assertIn(f"cannot reach {server.address}", distrustful.stderr)


if __name__ == "__main__":
    unittest.main()
