// Not unique: while a graph is being replaced, it holds two versions of a user.
CREATE INDEX rics_user_id IF NOT EXISTS FOR (u:RicsUser) ON (u.graph, u.id)
