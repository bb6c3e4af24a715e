"""Threads, signals, forks, memory and shutdown."""

import gc
import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import cubicut
import pytest
from samples import complete, endless, python


def test_two_threads_are_in_the_engine_at_once():
    both = threading.Barrier(2)

    def meet(progress):
        both.wait()
        raise StopIteration

    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(cubicut.solve, **endless(), progress=meet) for _ in range(2)]
    assert [run.result().status for run in runs] == ["time_limit"] * 2


def test_threads_share_an_instance():
    instance = cubicut.Instance(**complete(14, 1, triples=True))
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(cubicut.solve, [instance] * 12))
    assert {tuple(result.labels) for result in results} == {tuple(cubicut.solve(instance).labels)}


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
def test_multiprocessing_works_after_a_call_in_the_parent(method):
    instances = [cubicut.Instance(**complete(14, seed)) for seed in range(3)]
    expected = [cubicut.solve(instance).upper_bound for instance in instances]
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert [result.upper_bound for result in pool.map(cubicut.solve, instances)] == expected


def test_ctrl_c_ends_the_run_and_keeps_the_best_so_far():
    assert python("""
        import os, signal, threading, time, cubicut, samples
        signal.signal(signal.SIGINT, signal.default_int_handler)
        cubicut._solve.GRACE = samples.PATIENCE
        instance = cubicut.Instance(**samples.endless())

        def press():
            while not any(thread.name == "cubicut" for thread in threading.enumerate()):
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=press).start()
        try:
            cubicut.solve(instance)
        except KeyboardInterrupt as interrupt:
            best = interrupt.result
            print(best.status, instance.evaluate(best) == best.upper_bound)
        for thread in set(threading.enumerate()) - {threading.main_thread()}:
            thread.join()
        print(cubicut.solve([(0, 1)], [-1]).status)
    """) == "time_limit True\nsolved\n"


def test_ctrl_c_ends_the_wait_for_a_file(tmp_path):
    assert python("""
        import os, signal, sys, threading, cubicut
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.mkfifo(sys.argv[1])

        def press():
            os.open(sys.argv[1], os.O_WRONLY)  # Returns once the reader has opened it.
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=press).start()
        try:
            cubicut.Instance.from_file(sys.argv[1])
        except KeyboardInterrupt:
            print("interrupted")
    """, tmp_path / "pipe") == "interrupted\n"


def test_python_ends_well_while_daemon_threads_solve():
    assert python("""
        import threading, cubicut, samples
        small, running = cubicut.Instance(**samples.complete(12, 1)), threading.Semaphore(0)

        def repeat():
            while True:
                cubicut.solve(small)
                running.release()

        threading.Thread(target=cubicut.solve, kwargs=samples.endless(), daemon=True).start()
        for _ in range(3):
            threading.Thread(target=repeat, daemon=True).start()
        print(all(running.acquire() for _ in range(50)))
    """) == "True\n"


def test_an_id_that_needs_more_memory_than_there_is_raises():
    assert "the instance is too large: 500000001 nodes" in python("""
        import resource, cubicut
        resource.setrlimit(resource.RLIMIT_DATA, (8 << 30, 8 << 30))
        try:
            cubicut.solve([(0, 500_000_000)], [-1])
        except MemoryError as error:
            print(error)
    """)


def test_calls_leave_no_python_objects_behind():
    arrays = complete(6, 1, triples=True)

    def blocks_after(calls):
        for _ in range(calls):
            cubicut.reduce(**arrays, rules="separation")
            with pytest.raises(ValueError):
                cubicut.solve(**arrays, gap=-1)
        gc.collect()
        return sys.getallocatedblocks()

    before = blocks_after(200)
    assert blocks_after(1000) - before < 500


def test_only_numpy_is_needed():
    assert python("""
        import sys
        for name in "scipy pandas sklearn networkx igraph grpc google".split():
            sys.modules[name] = None
        import cubicut
        print(cubicut.CorrelationClustering().fit_predict([[0, 2, -1], [2, 0, -1], [-1, -1, 0]]))
    """) == "[0 0 1]\n"
