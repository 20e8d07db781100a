"""Stored runs, the queue, and the engines that execute batches."""
