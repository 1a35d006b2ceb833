// The rest of nodes_page: an attached graph, a row a user. Part: edges, which returns `targets` and `weights`.
// $labels, $id_property, $name_property, $keywords_property, $keywords_relationship, $keywords_label,
// $keywords_from_labels
CALL (u) {
  <<edges>>
}
RETURN elementId(u) AS element, u[$id_property] AS id, u[$name_property] AS name,
       CASE WHEN $keywords_relationship = [] THEN u[$keywords_property] END AS keywords,
       CASE WHEN $keywords_relationship = [] THEN [] ELSE COLLECT {
         MATCH (u)-[liked]-(topic)
         WHERE type(liked) IN $keywords_relationship AND ($keywords_label IS NULL OR $keywords_label IN labels(topic))
         RETURN topic[$keywords_property]
       } END + [other IN labels(u) WHERE $keywords_from_labels AND [other] <> $labels] AS more,
       targets, weights, null AS added, false AS stray
