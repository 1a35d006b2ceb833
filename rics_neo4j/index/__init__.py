"""The offline phase: from a network in memory to the bounds, hierarchy and packed leaves of an index."""
