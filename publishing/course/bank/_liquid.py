"""A water of constant properties, so that the library assumes what the working by hand does."""

import phxlib

ZERO = 273.15  # K at 0 °C
DENSITY, HEAT_CAPACITY = 985, 4180
WATER = phxlib.constant_fluid(
    density=DENSITY, heat_capacity=HEAT_CAPACITY, viscosity=5e-4, conductivity=0.645
)
