"""The uncertainty of a result that two trials give together. Their common errors cancel."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from seatrial.model.findings import Findings
from seatrial.physics.base import Array, Real, as_array
from seatrial.uncertainty.errors import Source, sizes_for, with_errors
from seatrial.uncertainty.monte_carlo import Effect, Scatter, scatter
from seatrial.uncertainty.propagation import (
    Study,
    by_other_wave_methods,
    effects_of_estimates,
    furthest_wave_method,
)


def propagate_both(
    studies: Sequence[Study], common: Collection[str], shared: Sequence[Effect], findings: Findings
) -> Scatter:
    """Each study moves the result by one trial alone. `common` are the quantities with one bias."""
    options = studies[-1].setup.trial.spec.uncertainty
    deviation, parts, failed = np.zeros((options.draws, 1)), list[Effect](), 0
    together: dict[str, Effect] = {}
    waves: dict[str, Array] = {}
    for number, study in enumerate(studies):
        sizes = sizes_for(study.setup, Findings())[0]
        once = {
            source: size
            for source, size in sizes.items()
            if not source.per_run and source.quantity in common
        }
        own = {source: size for source, size in sizes.items() if source not in once}
        found = scatter(
            study.setup.readings,
            own,
            study.solve,
            study.nominal,
            study.errors,
            options.draws,
            options.seed + number,
        )
        deviation, failed = deviation + found.deviation, failed + found.failed
        parts += found.parts
        for effect in _effects_of_biases(study, once) + effects_of_estimates(study, findings):
            earlier = together[effect.key].on_results if effect.key in together else 0.0
            together[effect.key] = effect._replace(on_results=effect.on_results + earlier)
        waves |= {
            title: change + waves.get(title, 0.0)
            for title, change in by_other_wave_methods(study, findings).items()
        }
    added = [*shared, *together.values(), *furthest_wave_method(waves)]
    random = np.random.default_rng(options.seed + len(studies))
    for effect in added:
        deviation = deviation + np.nan_to_num(effect.on_results) * random.standard_normal(
            (options.draws, 1)
        )
    by_key: dict[str, Effect] = {}
    for effect in [*parts, *added]:
        earlier = by_key[effect.key].on_results if effect.key in by_key else 0.0
        by_key[effect.key] = effect._replace(
            on_results=np.hypot(np.nan_to_num(effect.on_results), earlier)
        )
    return Scatter(deviation, failed, list(by_key.values()))


def _effects_of_biases(study: Study, sizes: Mapping[Source, Real]) -> list[Effect]:
    """With their signs, which decide whether they cancel."""
    effects = []
    for source, size in sizes.items():
        up, down = study.solve(
            with_errors(study.setup.readings, {source: size * as_array([[1], [-1]])})
        )
        title = f"{source.meaning}, as far as it does not cancel"
        effects.append(Effect(source.id, title, "bias", source.shown(size), (up - down) / 2))
    return effects
