"""Reduces a small cubic instance with a stock gRPC client.

Generate the two modules that it imports, then name a running server:

    protoc -Iproto --python_out=. --grpc_out=. \\
        --plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin cubicut/v1/reducer.proto
    PYTHONPATH=. /usr/bin/python3 docs/examples/python_client.py 127.0.0.1:50051
"""

import itertools
import sys

import grpc
from cubicut.v1 import reducer_pb2, reducer_pb2_grpc


def main(address: str) -> None:
    # Each pair of 0, 1 and 2 attracts, but all three together pay more than that gains.
    instance = reducer_pb2.Instance(
        node_count=4,
        edge_nodes=[0, 1, 0, 2, 1, 2, 2, 3],
        edge_costs=[-3, -1, -1, -2],
        triple_nodes=[0, 1, 2],
        triple_costs=[4],
    )
    clusters = reducer_pb2.NodeGroups()
    with grpc.insecure_channel(address) as channel:
        stub = reducer_pb2_grpc.ReducerStub(channel)
        for response in stub.Reduce(reducer_pb2.ReduceRequest(instance=instance)):
            if response.HasField("summary"):
                summary = response.summary
                clusters.MergeFrom(summary.clusters)  # A long list comes in pieces.

    print("status:", reducer_pb2.Summary.Status.Name(summary.status))
    print("cost:", summary.bounds.upper)
    nodes = iter(clusters.nodes)
    print("clusters:", [list(itertools.islice(nodes, size)) for size in clusters.sizes])


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:50051")
