"""The parts of train_descriptors.py."""
