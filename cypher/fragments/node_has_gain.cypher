// A condition: u carries a saved result's gain. Names: gain.
u.<<gain>> IS NOT NULL
