// Delete those $elements which are users of $graph and not of $version. The labels and properties that were added to
// one go to the user of $version with the same id. The old node goes first, in case they must be unique.
UNWIND $elements AS element
MATCH (u) WHERE elementId(u) = element
WITH u WHERE u:RicsUser AND u.graph = $graph AND u.version <> $version
WITH u, toStringOrNull(u.id) AS id, [label IN labels(u) WHERE label <> 'RicsUser'] AS labels,
     [key IN keys(u) WHERE NOT key IN ['graph', 'version', 'id', 'name', 'keywords'] AND NOT key STARTS WITH 'rics_'
      | [key, u[key]]] AS properties
DETACH DELETE u
WITH id, labels, properties WHERE labels <> [] OR properties <> []
CALL (id, labels, properties) {
  MATCH (new:RicsUser {graph: $graph, id: id}) WHERE new.version = $version
  SET new:$(labels)
  FOREACH (property IN properties | SET new[property[0]] = property[1])
  RETURN count(*) > 0 AS carried
}
RETURN CASE WHEN carried THEN [] ELSE [coalesce(id, '')] END AS gone,
       sum(size(labels)) AS labels, sum(size(properties)) AS properties
