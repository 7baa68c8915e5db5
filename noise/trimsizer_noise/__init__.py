"""IEC 60534-8-3 (aerodynamic noise) and IEC 60534-2-1 (gas flow coefficient), in SI.

Every input of `predict` is a float or an array; arrays broadcast, and spectra gain a last axis of 33 bands.
"""

from trimsizer_noise.bands import BANDS
from trimsizer_noise.flow_coefficient import CV_PER_KV, GasCapacity, Reducers, gas_capacity, required_cv
from trimsizer_noise.inputs import Outlet, Readings, Source, Stream
from trimsizer_noise.prediction import Prediction, predict
from trimsizer_noise.validity import range_warnings

__all__ = [
    "BANDS",
    "CV_PER_KV",
    "GasCapacity",
    "Outlet",
    "Prediction",
    "Readings",
    "Reducers",
    "Source",
    "Stream",
    "gas_capacity",
    "predict",
    "range_warnings",
    "required_cv",
]
