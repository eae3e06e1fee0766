"""The paper's fitted models, as tables of their levels and of the BIC."""

from typing import Any

import numpy as np
from dash import html

from cfr_dash import formatting
from cfr_dash.analysis.comparison.paper import PaperComparison
from cfr_dash.estimators.robust.mixture import MixtureModel
from cfr_dash.language import gettext
from cfr_dash.web.components import widgets


def model_tables(comparison: PaperComparison) -> list[Any]:
    explanation = gettext(
        "Each model puts every place on one of a few levels, called mass points. "
        "BIC weighs the fit against the number of levels: lower is better. Levels that the data "
        "cannot tell apart are merged."
    )
    return [
        html.P(explanation),
        *_section(gettext("Death rates"), comparison.fit.death_model, comparison.bic.death_models),
        *_section(gettext("Case rates"), comparison.fit.case_model, comparison.bic.case_models),
    ]


def _section(title: str, model: MixtureModel, candidates: dict[int, MixtureModel]) -> list[Any]:
    fit = gettext(
        "Disparity (-2 log-likelihood) {disparity}, BIC {bic}.",
        disparity=formatting.decimal(model.disparity),
        bic=formatting.decimal(model.bic),
    )
    tables = [_levels_table(title, model), _bic_table(title, candidates)]
    return [html.H2(title), html.P(fit), html.Div(tables, className="side-by-side")]


def _levels_table(title: str, model: MixtureModel) -> html.Div:
    rows = []
    for index, mass_point in enumerate(model.mass_points):
        rows.append(
            (
                formatting.count(index + 1),
                formatting.decimal(mass_point, 3),
                formatting.significant_percent(np.exp(mass_point), 3),
                formatting.decimal(model.masses[index], 3),
            )
        )
    headers = (gettext("Level"), gettext("Mass point"), gettext("Rate"), gettext("Mass"))
    return widgets.table(headers, rows, gettext("{model}: levels", model=title))


def _bic_table(title: str, candidates: dict[int, MixtureModel]) -> html.Div:
    """`candidates` holds a model for each number of levels that was tried."""
    best = min(candidates, key=lambda levels: candidates[levels].bic)
    rows = []
    for levels, model in candidates.items():
        bic = formatting.decimal(model.bic)
        if levels == best:
            bic = gettext("{bic} (best)", bic=bic)
        rows.append((formatting.count(levels), formatting.count(model.masses.size), bic))
    headers = (gettext("Levels tried"), gettext("Kept"), gettext("BIC"))
    return widgets.table(headers, rows, gettext("{model}: BIC", model=title))
