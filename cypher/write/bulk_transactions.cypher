// The transactions under way, this one included.
SHOW TRANSACTIONS YIELD transactionId
