import numpy as np
from matplotlib.colors import to_rgba_array
from scipy.spatial.distance import pdist

from pepweave.output.figures.colours import CONDITION_COLOURS, DOWN, FAINT, UP

# Full protanopia, deuteranopia and tritanopia on linear RGB (Machado, Oliveira and Fernandes 2009), and full vision.
VISIONS = [
    [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
    [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
    np.eye(3),
]
# The two steps of Ottosson's Oklab, in which distances follow perceived differences.
TO_CONES = [[0.412221, 0.536333, 0.051446], [0.211903, 0.6807, 0.107397], [0.088302, 0.281719, 0.629979]]
TO_OKLAB = [[0.210454, 0.793618, -0.004072], [1.977998, -2.428592, 0.450594], [0.025904, 0.782772, -0.808676]]
OKABE_ITO = CONDITION_COLOURS[:7]


def least_distance(colours):
    """Between any two of the colours, for any of the visions."""
    rgb = to_rgba_array(colours)[:, :3].T
    linear = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return min(pdist((TO_OKLAB @ np.cbrt(TO_CONES @ (vision @ linear).clip(0, 1))).T).min() for vision in VISIONS)


def test_the_simulation_confuses_red_and_green():
    assert least_distance(["#d62728", "#2ca02c"]) < least_distance(OKABE_ITO)


def test_twelve_conditions_are_as_far_apart_as_okabe_and_itos_seven():
    assert least_distance([*CONDITION_COLOURS, "white"]) >= least_distance(OKABE_ITO) - 1e-12


def test_up_down_and_unchanged_stay_apart():
    assert least_distance([UP, DOWN, FAINT]) > least_distance(OKABE_ITO)
