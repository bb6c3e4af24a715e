"""Says how far a Louvain clustering is from the best modularity, with proof."""

import cubicut
import networkx as nx

graph = nx.les_miserables_graph()
louvain = nx.community.louvain_communities(graph, weight=None, seed=0)

instance = cubicut.Instance.from_graph(graph, value=None, objective="modularity")
result = cubicut.solve(instance, start=louvain, time_limit=60)

found = -instance.evaluate(louvain)  # The cost is -Q.
print(f"Louvain:  Q = {found:.6f} with {len(louvain)} communities")
print(f"Cubicut:  Q = {result.value:.6f} with {result.cluster_count} communities")
print(f"No clustering is above {result.bound:.6f}, so Louvain lacks at most "
      f"{1 - found / result.bound:.2%}")
