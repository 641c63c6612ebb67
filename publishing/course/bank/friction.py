"""Friction and wall shear."""

import phxlib
from phxlib.teaching import Given

from ..assessment import Key, assessed


@assessed(
    "A test of a whole plate",
    b=Given(3.0, 2.4, 4.0, step=0.2),
    L=Given(0.9, 0.7, 1.4, step=0.1),
    w=Given(0.40, 0.25, 0.60, step=0.01),
    beta=Given(55, 45, 65, step=5),
)
def whole_plate(key: Key, b: float, L: float, w: float, beta: float) -> None:
    rho, mu, F_x, zones, pitch = 988, 0.5465e-3, 1.18, 38, 3.6 * b
    d_e, dynamic = 2 * b / 1000, rho * w**2 / 2
    Re = rho * w * d_e / mu
    # The reading is made from the book's model, so that it is one that a rig could give.
    model = phxlib.friction_arsenyeva(Re, beta, 2 * b / pitch)
    reading = round((model * L / d_e + zones) * dynamic / 1000, 1)
    zeta = (1000 * reading / dynamic - zones) * d_e / L
    share = phxlib.friction_share(Re, beta)
    shear = phxlib.wall_shear(phxlib.shear_factor(zeta, share, F_x), rho, w)
    key.require(share < 0.95 and 10 < reading < 100)

    key.state(rf"""
        A channel has $\beta = {beta}^\circ$, a gap of {b} mm, a field {L} m long and
        $F_x = {F_x}$. Water ({rho} kg/m³, {1000 * mu:g} mPa s) flows in it at {w} m/s. Gauges
        across the field and both distribution zones show a loss of {reading} kPa. The two zones
        together have $\zeta_z = {zones}$.
        """)
    key.given(rho=rho, mu=mu, w=w, b=b / 1000, L=L, F_x=F_x, beta_deg=beta, zeta_z=zones)
    key.given(Delta_p=1000 * reading)
    key.step("The diameter is twice the gap.", r"d_e = 2b", "m")
    key.step(
        "The gauges include the zones, so solve {eq}`eq-friction-zones` for the field's factor.",
        r"\zeta = \left(\frac{2\Delta p}{\rho w^2} - \zeta_z\right)\frac{d_e}{L}",
        marks=2,
    )
    key.ask("Find Darcy's friction factor of the field.", "zeta", check=zeta)
    key.step("The share of friction depends on Re.", r"\mathrm{Re} = \frac{\rho w d_e}{\mu}")
    key.step(
        "Re is above the onset of form drag, so {eq}`eq-friction-share` applies.",
        r"\mathrm{Re}_\psi = \frac{380}{(\tan\beta)^{1.75}},"
        r"\psi = (\mathrm{Re}/\mathrm{Re}_\psi)^{-0.15\sin\beta}",
        marks=2,
    )
    key.step(
        "Only that share is shear, and it acts on the developed area: {eq}`eq-friction-shear`.",
        r"\tau_w = \frac{\psi\zeta}{F_x}\,\frac{\rho w^2}{8}",
        "Pa",
        marks=2,
    )
    key.ask("Find the wall shear stress.", "tau_w", "Pa", check=shear)
    excess = 1000 * reading / (zeta * L / d_e * dynamic) - 1
    key.explain(
        "A colleague puts the gauges' reading straight into the force balance of the field. "
        "Is that shear too high or too low? Why does the error matter for fouling?",
        f"Too high, by {100 * excess:.0f} %: the zones' loss does not act on the field's wall. "
        "The wall would seem better scoured than it is.",
    )
