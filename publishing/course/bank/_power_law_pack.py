"""A pack that obeys two power laws exactly, so that the library can check a working by hand."""

import phxlib

DENSITY, HEAT_CAPACITY, VISCOSITY, CONDUCTIVITY = 988, 4181, 0.5465e-3, 0.6406  # water at 50 °C
ENLARGEMENT = 1.17

_WATER = phxlib.constant_fluid(
    density=DENSITY, heat_capacity=HEAT_CAPACITY, viscosity=VISCOSITY, conductivity=CONDUCTIVITY
)


def power_law_pack(
    *,
    C: float = 0.2,
    m: float = 0.7,
    B: float = 5.0,
    z: float = 0.15,
    plates: int = 61,
    length: float = 0.8,
    width: float = 0.25,
    gap: float = 2.5e-3,
    port: float = 0.06,
    flow: float = 5.0,
    span: float = 40.0,
    resistance: float = 0.0,
    allowed: float | None = None,
) -> phxlib.Case:
    """Return one pass with equal flows of water, and no end effects, zones or port losses.

    `span` is the difference between the inlets, and `resistance` that of all but the films.
    """

    def stream(inlet: float) -> phxlib.Stream:
        return phxlib.Stream(
            _WATER, flow=flow, inlet=inlet, fouling=resistance / 2, max_pressure_drop=allowed
        )

    return phxlib.Case(
        plate=phxlib.Plate(
            length=length,
            width=width,
            gap=gap,
            pitch=3.6 * gap,
            beta_deg=60,
            enlargement=ENLARGEMENT,
            thickness=0,
            conductivity=16,
            port=port,
        ),
        pack=phxlib.Pack(plates),
        hot=stream(323.15 + span / 2),
        cold=stream(323.15 - span / 2),
        correlation=phxlib.Correlation(
            "power laws",
            nusselt=lambda Re, Pr: C * Re**m * Pr**0.4,
            friction=lambda Re: B * Re**-z,
            viscosity_exponent=0,
        ),
        end_effects=False,
        zones_loss=0,
        port_loss=0,
    )
