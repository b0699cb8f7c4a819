"""The plan as the API and the command give it."""

from typing import TYPE_CHECKING, Any

from lcsvne.formats.risk_fields import risk_fields
from lcsvne.formats.text import FilePath, writing
from lcsvne.model.numbers import amount
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import NewLink
from lcsvne.pages import render
from lcsvne.planning.answers.customers import assessment_fields
from lcsvne.planning.answers.exposure import measures_of, ranked
from lcsvne.planning.origin import recognised
from lcsvne.planning.purchases import Item, bought, name_of
from lcsvne.planning.report import answers, report_html
from lcsvne.planning.serving import customers_of
from lcsvne.planning.study import Study

if TYPE_CHECKING:
    import pandas as pd


class Plan:
    """What `plan` returns. Printing it gives the answers."""

    def __init__(self, scenario: Scenario, study: Study) -> None:
        assert study.purchase
        self._scenario = scenario
        self._study = study
        self._purchase = study.purchase

    @property
    def upgrades(self) -> "pd.DataFrame":
        """A row per new link or upgrade, in the order to buy them."""
        import pandas as pd

        columns = ["kind", "name", "facility", "link", "before", "amount", "cost"]
        return pd.DataFrame(self.to_dict()["upgrades"], columns=columns)

    @property
    def upgraded(self) -> Scenario:
        """The same scenario on the upgraded substrate, with its new links."""
        return bought(self._scenario, self._purchase.items)

    @property
    def cost(self) -> float:
        return self._purchase.after.cost

    @property
    def blocking_before(self) -> float:
        """What running the scenario gives, with all its requests and failures."""
        return self._purchase.before.blocking

    @property
    def blocking_after(self) -> float:
        """What running `upgraded` gives."""
        return self._purchase.after.blocking

    def save_report(self, path: FilePath, title: str = "a scenario") -> None:
        """Write the brief, as one HTML file."""
        text = report_html(title, self._scenario, recognised(self._scenario), self._study)
        with writing(path) as file:
            file.write(text)

    def to_dict(self) -> dict[str, Any]:
        """The fields of `lcsvne plan --json`."""
        purchase = self._purchase
        survey = self._study.survey
        forecast = purchase.forecast
        target = purchase.goal.target_blocking
        worst = {impact.risks: impact for impact in survey.exposure.worst}
        measures: list[str] = [*measures_of(self._scenario)]
        measures += ["slow_revenue"] * ("slow" in measures)
        return {
            "algorithm": self._study.algorithm,
            **purchase.goal.model_dump(),
            "upgrades": list(map(self._item, purchase.items)),
            **self._customers(),
            "cost": self.cost,
            "blocking_before": self.blocking_before,
            "blocking_after": self.blocking_after,
            "blocking_estimate": forecast and forecast.blocking,
            "gain_interval": forecast and [forecast.gain.low, forecast.gain.high],
            "unseen_requests": forecast.requests if forecast else 0,
            "target_reachable": None if target is None else purchase.is_reachable,
            "target_met": None if target is None else self.blocking_after <= target,
            "least_blocking": min(purchase.floor, self.blocking_after),
            "curve": [point._asdict() for point in purchase.curve],
            "even_curve": [point._asdict() for point in purchase.even],
            "even_cost": purchase.even_cost,
            "other_algorithms": {name: point.blocking for name, point in purchase.others.items()},
            "load": survey.load,
            "most_load_before": purchase.growth_before.limit,
            "most_load_after": purchase.growth_after.limit,
            "exposure": [
                self._about(*impact.risks)
                | {name: getattr(impact, name) for name in measures}
                | {f"worst_{name}": getattr(worst[impact.risks], name) for name in measures}
                for impact in ranked(survey.exposure.average)
            ],
            "single_points": list(map(self._about, survey.single_points)),
            "bottlenecks": [
                self._about(obstacle.resource)
                | {"blocked": obstacle.blocked, "revenue_lost": obstacle.lost}
                for obstacle in survey.obstacles
            ],
            "beyond_capacity": survey.hopeless,
            "answers": [
                {
                    "question": answer.question,
                    "answer": " ".join([answer.sentence, *answer.remarks]),
                }
                for answer in answers(self._scenario, self._study)
            ],
        }

    def _item(self, item: Item) -> dict[str, Any]:
        substrate = self._scenario.substrate
        if isinstance(item, NewLink):
            ends = [substrate.ids[item.source], substrate.ids[item.target]]
            about = {"kind": "new link", "name": name_of(substrate, item), "link": ends}
            sizes = 0, item.bandwidth or 0
        else:
            about, sizes = self._about(item.resource), (substrate.sizes[item.resource], item.amount)
        return about | {"before": amount(sizes[0]), "amount": amount(sizes[1]), "cost": item.cost}

    def _customers(self) -> dict[str, Any]:
        if not (service := self._study.service):
            return {}
        served = customers_of(self.upgraded)
        rows = zip(service.before, service.after, service.reasons, strict=True)
        return {
            "customers": [
                assessment_fields(served, after, reason) | {"verdict_before": str(before.verdict)}
                for before, after, reason in rows
            ]
        }

    def _about(self, risk: int) -> dict[str, Any]:
        substrate = self._scenario.substrate
        kind = substrate.risks.kind(risk)
        return {
            "kind": str(kind),
            "name": substrate.risk_label(risk),
            **risk_fields(substrate, risk),
        }

    def _repr_html_(self) -> str:
        return render("lcsvne.planning/plan.html", answers=answers(self._scenario, self._study))

    def __repr__(self) -> str:
        return "\n\n".join(
            "{question}\n{answer}".format(**answer) for answer in self.to_dict()["answers"]
        )
