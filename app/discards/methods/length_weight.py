"""Means over measured fish, which are alike within a boat's catch."""

import math

import numpy as np

from discards.methods.arrays import Floats, Indices


def predicted_weights(lengths_cm: Floats, a: float, b: float) -> Floats:
    return np.asarray(a * lengths_cm**b)


def mean_of(values: Floats, counts: Floats) -> float:
    return math.fsum(values * counts) / math.fsum(counts)


def cluster_deviations(values: Floats, counts: Floats, clusters: Indices, copies: Floats) -> Floats:
    """How far each cluster moves the mean. The squares sum to the ratio estimator's variance.

    A cluster stands for as many like it as ``copies`` says: fish of one length, sampled singly.
    """
    sampled = copies.sum()
    residuals = np.bincount(clusters, counts * (values - mean_of(values, counts)), len(copies))
    return np.asarray(residuals / np.sqrt(copies * (sampled - 1) / sampled) / counts.sum())


def pound_classes(weights: Floats, fish: Floats) -> tuple[Floats, Floats]:
    """The lower bound of each class [k, k + 1) that holds fish, and its share of them."""
    bounds, index = np.unique(np.floor(weights), return_inverse=True)
    return bounds, np.bincount(index, fish) / math.fsum(fish)
