"""References learned from labelled cases."""
