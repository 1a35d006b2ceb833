// What the account is granted and denied. Enterprise only. No parameters.
SHOW USER PRIVILEGES YIELD access, action, graph, segment
