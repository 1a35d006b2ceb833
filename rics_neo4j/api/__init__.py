"""`connect`, `Database` and `Graph`, and the steps that join the other rooms for a build, a query and a batch."""
