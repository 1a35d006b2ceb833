// One node a graph, which makes it fit to carry the lease.
CREATE CONSTRAINT rics_graph_name IF NOT EXISTS FOR (g:RicsGraph) REQUIRE g.name IS UNIQUE
