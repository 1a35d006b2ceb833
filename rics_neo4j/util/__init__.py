"""Small tools that know nothing of networks: errors, checks, the clock, progress and folders."""
