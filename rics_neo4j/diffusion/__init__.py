"""The independent cascade model: runs forwards from a set, and the samples on which each goal compares sets."""
