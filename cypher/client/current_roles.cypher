// The account's roles: null on Community, which has none. No parameters.
SHOW CURRENT USER YIELD roles
