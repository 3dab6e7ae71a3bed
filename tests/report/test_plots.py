"""`bf.plot` of the fits other than production."""

import pytest

import bayesfish as bf
from bayesfish.bundled import bundled


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "table", "label"),
    [
        (bf.GrowthModel, "growth", "(cm)"),
        (bf.MaturityModel, "maturity", "Age"),
        (bf.RecruitmentModel, "recruits", "(thousands)"),
    ],
)
def test_a_fit_of_any_model_plots_its_data(one_attempt, tmp_path, model, table, label):
    fit = model().fit(bundled("datasets") / f"simulated_sturgeon_{table}.csv", seed=1, draws=400)
    figure = bf.plot(fit)
    figure.savefig(tmp_path / "plot.png", dpi=60)
    assert figure.get_suptitle().startswith("Simulated data")
    assert any(label in ax.get_xlabel() + ax.get_ylabel() for ax in figure.axes)
