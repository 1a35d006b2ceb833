"""From a log of who took up what, and when, to probabilities; and how well any probabilities foretell a log."""
