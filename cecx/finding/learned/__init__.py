"""The search that a learned judge decides. ``search`` has its loop, and each stage a folder."""
