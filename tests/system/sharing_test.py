"""No client can keep a server from the others, by a batch or by an upload that brings nothing."""

import subprocess
import threading
import unittest

import grpc
from harness import (BIN, PATIENCE, SCRATCH, Server, endless_request, failure, own_connection, pb,
                     rpc, small_request, started, wait_until, write_ccc)


class SharingTest(unittest.TestCase):
    def start(self, *flags):
        self.server = self.enterContext(Server(*flags))
        self.stub = self.connect()

    def connect(self):
        return rpc.ReducerStub(self.enterContext(own_connection(self.server.address)))

    def submit(self, stub, request, metadata=()):
        """Returns once the server has said that the job runs or is queued."""
        call = stub.Reduce(request, metadata=metadata, timeout=PATIENCE)
        next(call)
        return call

    def assert_solved(self, call):
        self.assertEqual(list(call)[-1].summary.status, pb.Summary.SOLVED)

    def assert_turns(self, batch, other):
        """A job is a stub and its metadata. The batch's second job would never end."""
        calls = [self.submit(stub, endless_request(), metadata) for stub, metadata in batch]
        short = self.submit(other[0], small_request(), other[1])
        calls[0].cancel()
        self.assert_solved(short)
        self.assertFalse(calls[1].done())

    def test_turns_go_by_connection(self):
        self.start("--workers=1")
        self.assert_turns([(self.stub, [])] * 2, (self.connect(), []))

    def test_turns_go_by_the_address_that_the_proxy_added(self):
        self.start("--workers=1")
        batch = [(self.connect(), [("x-forwarded-for", f"made-up-{k}, first")]) for k in range(2)]
        self.assert_turns(batch, (batch[0][0], [("x-forwarded-for", "second")]))

    def test_turns_go_by_token(self):
        (SCRATCH / "tokens").write_text("one\ntwo\n")
        self.start("--workers=1", "--token-file", SCRATCH / "tokens")
        batch = [(self.connect(), [("authorization", "Bearer one"), ("x-forwarded-for", f"{k}")])
                 for k in range(2)]
        self.assert_turns(batch, (batch[0][0], [("authorization", "Bearer two"), batch[0][1][1]]))
        wait_until(lambda: {job["client"] for job in self.server.jobs()} == {"token 1", "token 2"})

    def test_a_client_holds_no_more_workers_than_the_limit(self):
        self.start("--workers=2", "--max-client-workers=1")
        batch = [self.submit(self.stub, endless_request()) for _ in range(2)]
        self.assert_solved(self.connect().Reduce(small_request(), timeout=PATIENCE))
        self.assertTrue(next(batch[1]).progress.queued)

    def test_a_batch_that_fills_the_queue_makes_room(self):
        self.start("--workers=1", "--max-queue=1")
        running, queued = (self.submit(self.stub, endless_request()) for _ in range(2))
        short = self.submit(self.connect(), small_request())
        self.assertIn("try again", failure(lambda: queued).details())
        running.cancel()
        self.assert_solved(short)

    def test_the_progress_line_says_that_a_job_is_queued(self):
        file = write_ccc(small_request().instance, SCRATCH / "small.ccc")
        for queue in (1, 0):
            self.start("--workers=1", f"--max-queue={queue}")
            blocker = self.submit(self.stub, endless_request())
            with started([BIN / "cubicut", "reduce", file, "--progress", "--server",
                          self.server.address], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                         text=True) as client:
                giving_up = threading.Timer(PATIENCE, client.kill)
                giving_up.start()
                self.addCleanup(giving_up.cancel)
                self.assertIn("small.ccc: queued", client.stderr.readline())
            blocker.cancel()

    def upload(self, first, later=None):
        """Sends `first`, then `later` again and again, or else nothing."""
        ended = threading.Event()
        self.addCleanup(ended.set)

        def pieces():
            yield first
            while not ended.wait(0.01):
                if later is not None:
                    yield later

        return self.stub.ReduceChunked(pieces(), timeout=PATIENCE)

    def test_sizes_that_are_only_claimed_hold_no_memory(self):
        self.start("--max-memory=1GiB")
        claims = [pb.ReduceRequest(expected_edges=2_000_000),
                  pb.ReduceRequest(instance={"node_count": 3_000_000})]
        for claim in claims:  # Each is above half of the memory.
            claim.instance.edge_costs.append(1)
            upload = self.upload(claim)
            wait_until(lambda: 0 < self.server.info().admitted_bytes < 1 << 20)
            for _ in range(5):
                self.assert_solved(self.stub.Reduce(small_request()))
            self.assertLess(self.server.info().admitted_bytes, 1 << 20)
            self.assertTrue(upload.cancel())
            wait_until(lambda: self.server.info().admitted_bytes == 0)

    def test_only_data_keeps_an_upload_alive(self):
        self.start("--max-stall-time=0.3")
        for idle in (pb.ReduceRequest(), pb.ReduceRequest(instance={"node_count": 4})):
            error = failure(lambda: self.upload(small_request(), idle))
            self.assertEqual(error.code(), grpc.StatusCode.DEADLINE_EXCEEDED)
            self.assertIn("no data came", error.details())

    def test_unread_progress_is_no_stall_and_the_run_time_ends_the_job(self):
        self.start("--max-stall-time=1", "--max-run-time=2.5")
        call = self.stub.Reduce(endless_request())
        wait_until(self.server.jobs)
        self.assertEqual(list(call)[-1].summary.status, pb.Summary.TIME_LIMIT)


if __name__ == "__main__":
    unittest.main()
