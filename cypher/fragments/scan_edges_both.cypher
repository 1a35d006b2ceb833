// Part of scan_users: as scan_edges_direct, with the edges that enter u as the unusual ones.
// Names: label, types. $probability_property
MATCH (u)-[r:<<types>>]-(v:<<label>>)
WITH i, v, CASE WHEN startNode(r) = u THEN 0 ELSE 64 END AS unusual,
     CASE WHEN $probability_property IS NOT NULL THEN coalesce(r[$probability_property], 0.0 / 0.0) END AS weight
