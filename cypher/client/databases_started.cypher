// When each database was last started by command, or created. No parameters.
SHOW DATABASES YIELD name, address, lastStartTime
ORDER BY name, address
